import type { Command } from '../command.ts';
import { catCommand } from './cat.ts';
import { compactCommand } from './compact.ts';
import { convertCommand } from './convert.ts';
import { deleteCommand } from './delete.ts';
import { diffCommand } from './diff.ts';
import { exportCommand } from './export.ts';
import { extractCommand } from './extract.ts';
import { findCommand } from './find.ts';
import { forkCommand } from './fork.ts';
import { importCommand } from './import.ts';
import { infoCommand } from './info.ts';
import { insertCommand } from './insert.ts';
import { kvCommand } from './kv.ts';
import { layersCommand } from './layers.ts';
import { logCommand } from './log.ts';
import { lsCommand } from './ls.ts';
import { recoverCommand } from './recover.ts';
import { rollbackCommand } from './rollback.ts';
import { serveCommand } from './serve.ts';
import { snapshotCommand } from './snapshot.ts';
import { statCommand } from './stat.ts';
import { toolsCommand } from './tools.ts';
import { uiCommand } from './ui.ts';
import { upgradeCommand } from './upgrade.ts';
import { verifyCommand } from './verify.ts';

/** In the order that the help lists them. */
export const COMMANDS: readonly Command[] = [
  infoCommand,
  logCommand,
  importCommand,
  exportCommand,
  forkCommand,
  lsCommand,
  statCommand,
  catCommand,
  extractCommand,
  insertCommand,
  deleteCommand,
  convertCommand,
  layersCommand,
  snapshotCommand,
  rollbackCommand,
  diffCommand,
  kvCommand,
  toolsCommand,
  upgradeCommand,
  findCommand,
  compactCommand,
  verifyCommand,
  recoverCommand,
  serveCommand,
  uiCommand,
];
