import type { ToolCall, ToolCallQuery } from '@offshoot/core/agentfs/types.ts';
import { OffshootError } from '@offshoot/core/base/errors.ts';
import {
  JSON_OPTION,
  noneOf,
  numberOption,
  textOption,
  type Command,
  type Given,
  type Option,
} from '../command.ts';
import { withState } from '../images/with-state.ts';
import { formatTime, table } from '../wording.ts';

const STATUSES: readonly ToolCall['status'][] = ['pending', 'success', 'error'];

const FILTERS: Record<string, Option> = {
  name: { value: 'TOOL', help: "Only this tool's calls" },
  status: { value: 'STATUS', help: `Only those that are ${STATUSES.join(', ')}` },
  context: { value: 'N', help: 'Only those of this context' },
  turn: { value: 'N', help: 'Only those of this turn' },
  limit: { value: 'N', help: 'Only the latest N' },
};

export const toolsCommand: Command<[path: string]> = {
  name: 'tools',
  operands: ['PATH'],
  summary: 'List the tool calls of an AgentFS or a store',
  details: 'Oldest first. The JSON has their parameters and results too. Changes nothing.',
  options: {
    ...FILTERS,
    stats: { help: 'Count the completed calls of each tool instead' },
    json: JSON_OPTION,
  },
  async run([path], given, terminal) {
    if (given.stats) noneOf(given, Object.keys(FILTERS), 'does not go with --stats');
    const query = queryOf(given);
    await withState(path, 'tools', terminal, async ({ tools }) => {
      if (given.stats) {
        const stats = await tools.getStats();
        const rows = stats.map((row) => [
          row.total_calls,
          row.failed,
          Math.round(row.avg_duration_ms),
          row.name,
        ]);
        return terminal.printResult(
          given.json,
          stats,
          table([['CALLS', 'FAILED', 'MEAN MS', 'TOOL'], ...rows]),
        );
      }
      const calls = (await tools.list(query)).reverse();
      const head = ['ID', 'STARTED', 'MS', 'STATUS', 'TOOL'];
      return terminal.printResult(given.json, calls, table([head, ...calls.map(cellsOf)]));
    });
  },
};

function queryOf(given: Given): ToolCallQuery {
  const status = STATUSES.find((candidate) => candidate === given.status);
  if (given.status !== undefined && !status) {
    throw new OffshootError('EINVAL', `--status must be one of ${STATUSES.join(', ')}.`);
  }
  const [contextId, turnId, limit] = ['context', 'turn', 'limit'].map((name) =>
    numberOption(given, name),
  );
  return { name: textOption(given, 'name'), status, contextId, turnId, limit, order: 'newest' };
}

function cellsOf({
  id,
  name,
  status,
  error,
  startedAtMs,
  completedAtMs,
}: ToolCall): (string | number)[] {
  const duration = completedAtMs === undefined ? '-' : Math.round(completedAtMs - startedAtMs);
  return [
    id,
    formatTime(startedAtMs) ?? '-',
    duration,
    status,
    error === undefined ? name : `${name}: ${error}`,
  ];
}
