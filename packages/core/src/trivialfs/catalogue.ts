import { MAX_PATH_BYTES } from '../base/limits.ts';
import { quoted } from '../base/quoted.ts';
import type { Steps } from '../base/steps.ts';
import type { ByteSource } from '../fs/file-system.ts';
import { checkExtents, Extents, type Extent } from './extents.ts';
import { Findings } from '../base/findings.ts';
import { NameTree } from './name-tree.ts';
import {
  LINES_PER_STEP,
  readMetadata,
  type EntryLine,
  type VolumeMetadata,
} from './read-metadata.ts';
import type { TrivialFsEntry } from './types.ts';

export interface CatalogueEntry {
  line: EntryLine;
  extent: Extent;
  state: TrivialFsEntry['state'];
}

/** All that a volume's metadata says and implies. It never changes while the volume is open. */
export interface Catalogue {
  metadata: VolumeMetadata;
  entries: CatalogueEntry[];
  tree: NameTree;
  /** Those with bytes, by offset. */
  extents: Extent[];
  findings: Findings;
}

export function* readCatalogue(source: ByteSource, name: string): Steps<Catalogue> {
  const findings = new Findings(name);
  const metadata = yield* readMetadata(source, name, findings);
  const extents = new Extents(findings);
  const tree = new NameTree(name);
  const entries: CatalogueEntry[] = [];
  for (const line of metadata.lines) {
    const extent = extents.of(line);
    const state = tree.add(line.name, extent);
    const reason = whyUnlisted(state, line, tree);
    if (reason) {
      findings.add('warning', line.lineOffset, `${quoted(line.name)} is left out: ${reason}.`);
    }
    if (entries.push({ line, extent, state }) % LINES_PER_STEP > 0) continue;
    yield { phase: 'Checking the entries', done: entries.length, total: metadata.lines.length };
  }
  const sorted = checkExtents(extents.all, metadata, source.size, findings);
  return { metadata, entries, tree, extents: sorted, findings };
}

/** Hidden and repeated names are the format's own features, and no problem. */
function whyUnlisted(
  state: TrivialFsEntry['state'],
  { name }: EntryLine,
  tree: NameTree,
): string | undefined {
  if (state === 'unusable') {
    return `a path has no "." or ".." part, no NUL, and ${MAX_PATH_BYTES} bytes at most`;
  }
  if (state !== 'shadowed') return undefined;
  const holder = tree.get(`/${name}`);
  if (!holder) return 'an earlier entry makes one of its directories a file';
  return 'children' in holder ? 'an earlier entry makes it a directory' : undefined;
}
