import { parseArgs } from 'node:util';
import { messageOf, OffshootError } from '@offshoot/core/base/errors.ts';
import manifest from '../../../../package.json' with { type: 'json' };
import type { Command, Given, Option } from './command.ts';
import { COMMANDS } from './commands/index.ts';
import { EXIT, exitCodeOf } from './exit-codes.ts';
import { commandHelp, HELP_OPTION, overallHelp, usageOf } from './help.ts';
import type { Terminal } from './terminal.ts';

/** Runs one command line, and returns its exit code. */
export async function runCommandLine(args: readonly string[], terminal: Terminal): Promise<number> {
  const [name, ...rest] = args;
  if (name === undefined) {
    terminal.explain(overallHelp(COMMANDS));
    return EXIT.usageOrIo;
  }
  try {
    await dispatch(name, rest, terminal);
    return EXIT.fine;
  } catch (error) {
    terminal.report('error', messageOf(error));
    return exitCodeOf(error);
  } finally {
    terminal.clearProgress();
    terminal.unpacked.close();
  }
}

function dispatch(name: string, args: string[], terminal: Terminal): Promise<void> {
  if (['--version', '-V', '-v'].includes(name)) return terminal.print([manifest.version]);
  if (['--help', '-h', 'help'].includes(name)) {
    const [topic] = args;
    return terminal.print(topic ? commandHelp(findCommand(topic)) : overallHelp(COMMANDS));
  }
  const command = findCommand(name);
  const { operands, given } = parse(command, args);
  if (given.help) return terminal.print(commandHelp(command));
  checkOperands(command, operands);
  return command.run(operands, given, terminal);
}

function findCommand(name: string): Command {
  const command = COMMANDS.find((candidate) => candidate.name === name);
  if (command) return command;
  const names = COMMANDS.map((candidate) => candidate.name).join(', ');
  throw new OffshootError(
    'EINVAL',
    `${JSON.stringify(name)} is not a command. Give one of ${names}, or --help.`,
  );
}

function parse(command: Command, args: string[]): { operands: string[]; given: Given } {
  const declared: Record<string, Option> = { ...command.options, help: HELP_OPTION };
  const options = Object.fromEntries(
    Object.entries(declared).map(([name, { value, short, repeats = false }]) => [
      name,
      {
        type: value ? ('string' as const) : ('boolean' as const),
        multiple: repeats,
        ...(short && { short }),
      },
    ]),
  );
  try {
    const { positionals, values } = parseArgs({ args, options, allowPositionals: true });
    return { operands: positionals, given: values };
  } catch (error) {
    // Node's further sentences are advice on passing operands that start with a dash.
    throw usageError(command, messageOf(error).replace(/\.(?:\s.*)?$/s, ''));
  }
}

function checkOperands(command: Command, operands: string[]): void {
  const missing = command.operands[operands.length];
  if (missing !== undefined && !missing.startsWith('[')) {
    throw usageError(command, `${missing.replace('...', '')} is missing`);
  }
  const extra = operands[command.operands.length];
  if (extra !== undefined && !command.operands.at(-1)?.includes('...')) {
    throw usageError(command, `${JSON.stringify(extra)} is one argument too many`);
  }
  // An unset shell variable should not pass for the working directory.
  if (operands.includes('')) throw usageError(command, 'An argument is empty');
}

function usageError(command: Command, fault: string): OffshootError {
  return new OffshootError('EINVAL', `${fault}. Usage: ${usageOf(command)}`);
}
