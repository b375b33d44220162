export const FORMATS = ['tcow', 'trivialfs', 'agentfs', 'orbital'] as const;

/** What `describeImage` gives for the image that `storeSample` makes. */
export function sampleOf(format: string) {
  return { format, names: ['empty', 'notes'], plan: 'Deuxième étape', problems: [] };
}
