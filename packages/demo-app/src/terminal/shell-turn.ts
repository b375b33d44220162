import { Field } from '../messages/field.ts';

/** One command, as a turn keeps it. */
export interface ShellRun {
  command: string;
  output: string;
  exitCode: number;
  /** The directory that it started in, and the one that it left the shell in. */
  cwd: string;
  nextCwd: string;
}

/** An AI SDK UI message, which is the one common format that holds a call and its result. */
export function shellTurn(callId: number, { command, output, ...shell }: ShellRun): object {
  const call = { type: 'tool-bash', toolCallId: `call_${callId}`, input: { command } };
  const outcome =
    shell.exitCode === 0
      ? { state: 'output-available', output }
      : { state: 'output-error', errorText: output };
  return {
    id: crypto.randomUUID(),
    role: 'assistant',
    metadata: { shell },
    parts: [{ ...call, ...outcome }],
  };
}

export function readShellTurn(value: unknown): ShellRun | undefined {
  const message = new Field(value);
  const shell = message.get('metadata').get('shell');
  const [part] = message.get('parts').items;
  const command = part?.get('input').get('command').text;
  if (!part || !shell.exists || command === undefined) return undefined;
  return {
    command,
    output: part.get('output').text ?? part.get('errorText').text ?? '',
    exitCode: Number(shell.get('exitCode').value),
    cwd: shell.get('cwd').text ?? '/',
    nextCwd: shell.get('nextCwd').text ?? '/',
  };
}
