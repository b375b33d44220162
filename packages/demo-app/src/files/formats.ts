import type { ImageFormat } from 'offshoot';

interface FormatFacts {
  name: string;
  extension: string;
  /** What the format calls an earlier state, if it keeps any. */
  version?: 'layer' | 'snapshot';
  about: string;
}

export const FORMATS: Record<ImageFormat, FormatFacts> = {
  tcow: {
    name: 'TCOW',
    extension: 'tcow',
    version: 'layer',
    about: 'Tar layers, each holding what changed',
  },
  trivialfs: {
    name: 'TrivialFS',
    extension: 'tfs',
    about: 'A text index, and files of fixed length',
  },
  agentfs: { name: 'AgentFS', extension: 'db', about: 'SQLite, with files, keys and tool calls' },
  orbital: {
    name: 'Orbital',
    extension: 'orb',
    version: 'snapshot',
    about: 'Blocks by hash, snapshots and a chained log',
  },
  tar: { name: 'tar', extension: 'tar', about: 'A plain archive, read-only' },
};

export type WritableFormat = Exclude<ImageFormat, 'tar'>;

export const WRITABLE_FORMATS: WritableFormat[] = ['tcow', 'trivialfs', 'agentfs', 'orbital'];

/** `name` with the extension of this format in place of its own. */
export function nameAs(name: string, format: ImageFormat): string {
  return `${name.replace(/(?<=.)\.\w{1,7}(?:\.gz)?$/, '')}.${FORMATS[format].extension}`;
}
