import type { Target } from '../target.ts';
import { conversations, zip } from './conversations.ts';
import { cxdbFrames, workspaceFrames } from './frames.ts';
import { edgeSqlite, gzip, imageTarget } from './images.ts';
import { cxdbTree, storeTarget } from './turn-store.ts';
import { cbor, messagePack, zstd } from './values.ts';

export const TARGETS: Record<string, Target> = {
  tar: imageTarget('tar'),
  gzip,
  tcow: imageTarget('tcow'),
  trivialfs: imageTarget('trivialfs'),
  agentfs: imageTarget('agentfs'),
  orbital: imageTarget('orbital'),
  pack: storeTarget('closed', /^blobs/),
  logs: storeTarget('closed', /^turns|^fs|\.log$|\.copy$/),
  journal: storeTarget('killed', /journal/),
  compaction: storeTarget('compacting', /compaction|journal/),
  'index-cache': storeTarget('cached', /cache/),
  zstd,
  cbor,
  messagepack: messagePack,
  'cxdb-tree': cxdbTree,
  'cxdb-frames': cxdbFrames,
  'workspace-frames': workspaceFrames,
  conversations,
  zip,
  'edge-sqlite': edgeSqlite,
};
