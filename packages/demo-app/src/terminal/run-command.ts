import { Buffer } from 'buffer';
import { Bash } from 'just-bash';
import type { Context, TurnInfo, Workspace } from 'offshoot';
import { toBashFs } from 'offshoot/just-bash';
import { messageOf } from '../ui/format.ts';
import { readShellTurn, shellTurn, type ShellRun } from './shell-turn.ts';

// A few of just-bash's commands, gzip among them, expect Node's global even in a browser.
Object.assign(globalThis, { Buffer });

const RECENT_TURNS = 50;
const MAX_OUTPUT_LENGTH = 200_000;

/** Variables last as long as the page. They are not stored, since they may hold secrets. */
const variables = new WeakMap<Workspace, Map<number, Record<string, string>>>();

/** The commands among a context's last turns, oldest first. */
export async function recentRuns(context: Context): Promise<ShellRun[]> {
  return (await context.last(RECENT_TURNS)).flatMap(({ value }) => readShellTurn(value) ?? []);
}

/** Runs a command on a context's files, as one logged tool call and one turn. */
export async function runCommand(
  workspace: Workspace,
  context: Context,
  command: string,
  signal: AbortSignal,
): Promise<TurnInfo> {
  const [{ headId }, runs] = await Promise.all([context.info(), recentRuns(context)]);
  const cwd = await context.files.realpath(runs.at(-1)?.nextCwd ?? '/').catch(() => '/');
  const envs = variables.get(workspace) ?? new Map<number, Record<string, string>>();
  variables.set(workspace, envs);

  // Logged first, so that a command which a crash cuts off is not forgotten.
  const link = { contextId: context.id, turnId: headId || undefined };
  const callId = await workspace.tools.start('bash', { command, cwd }, link);
  const env = { ...envs.get(context.id), PWD: cwd };
  const result = await new Bash({ fs: toBashFs(context.files), cwd, env })
    .exec(command, { signal })
    .catch((error: unknown) => ({ stdout: '', stderr: `${messageOf(error)}\n`, exitCode: 1, env }));
  envs.set(context.id, result.env);

  const { exitCode } = result;
  const output = clipped(result.stdout) + clipped(result.stderr);
  if (exitCode === 0) await workspace.tools.success(callId, { output });
  else await workspace.tools.error(callId, `Exit code ${exitCode}\n${output}`);
  return context.append(
    shellTurn(callId, { command, output, exitCode, cwd, nextCwd: result.env.PWD || cwd }),
  );
}

function clipped(text: string): string {
  const kept =
    text.length > MAX_OUTPUT_LENGTH
      ? `${text.slice(0, MAX_OUTPUT_LENGTH)}\n[The rest is cut off.]\n`
      : text;
  return kept.toWellFormed();
}
