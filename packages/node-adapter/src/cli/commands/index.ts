import type { Command } from '../command.ts';
import { compactCommand } from './compact.ts';
import { exportCommand } from './export.ts';
import { forkCommand } from './fork.ts';
import { importCommand } from './import.ts';
import { infoCommand } from './info.ts';
import { logCommand } from './log.ts';
import { recoverCommand } from './recover.ts';
import { verifyCommand } from './verify.ts';

/** In the order that the help lists them. */
export const COMMANDS: readonly Command[] = [
  infoCommand,
  logCommand,
  importCommand,
  exportCommand,
  forkCommand,
  compactCommand,
  verifyCommand,
  recoverCommand,
];
