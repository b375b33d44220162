import { hasCode } from '../base/errors.ts';
import { reportOf } from '../base/problem.ts';
import { runSteps } from '../base/steps.ts';
import { copyTree } from '../fs/copy.ts';
import type { FormatModule } from '../fs/image.ts';
import { DEFAULT_NAME, SqlAgentFs } from './agent-fs.ts';
import { buildDatabase } from './create-file.ts';
import { openAgentFs } from './image.ts';
import { recoverAgentFs } from './recover.ts';
import { DEFAULT_CHUNK_BYTES } from './schema.ts';

export const agentFsFormat: FormatModule = {
  open: openAgentFs,

  build: (device, files, { name = DEFAULT_NAME, ...task }) =>
    buildDatabase(device, name, DEFAULT_CHUNK_BYTES, (db) =>
      files
        ? runSteps(copyTree(files, new SqlAgentFs(db)), task)
        : { entries: 0, bytes: 0, losses: [] },
    ),

  async verify(device, { name = DEFAULT_NAME, wal, ...task }) {
    try {
      // It is dropped and not closed, since the devices are the caller's.
      return await (await openAgentFs(device, { name, wal, readOnly: true })).verify(task);
    } catch (error) {
      if (!hasCode(error, 'ECORRUPT')) throw error;
      return reportOf([{ severity: 'error', file: name, message: error.message }]);
    }
  },

  recover: recoverAgentFs,
};
