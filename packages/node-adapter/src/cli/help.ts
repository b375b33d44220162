import type { Command, Option } from './command.ts';
import { columns } from './wording.ts';

export const HELP_OPTION: Option = { help: 'Show this help', short: 'h' };

const WIDTH = 80;

export function usageOf({ name, operands, options }: Command): string {
  const flags = Object.entries(options).map(([flag, option]) => `[${flagOf(flag, option)}]`);
  const start = ['offshoot', name, ...operands];
  const whole = [...start, ...flags].join(' ');
  return whole.length <= WIDTH ? whole : [...start, '[OPTIONS]'].join(' ');
}

export function overallHelp(commands: readonly Command[]): string[] {
  return [
    'Offshoot stores agent conversations and files that branch from any turn.',
    '',
    'Usage: offshoot COMMAND [ARGUMENTS]',
    '',
    'Commands:',
    ...columns(
      commands.map(({ name, operands, summary }) => [`  ${name} ${operands.join(' ')}`, summary]),
    ),
    '',
    'Options:',
    ...columns([
      ['  -h, --help', 'Show this help, or after a command, its own'],
      ['  -V, --version', 'Show the version'],
    ]),
    '',
    'Exit codes: 0 fine, 1 usage or I/O, 2 not a valid file, 3 not found, 4 damaged.',
  ];
}

export function commandHelp(command: Command): string[] {
  const options = Object.entries<Option>({ ...command.options, help: HELP_OPTION });
  return [
    `Usage: ${usageOf(command)}`,
    '',
    ...wrap(`${command.summary}. ${command.details}`),
    '',
    'Options:',
    ...columns(
      options.map(([flag, option]) => [
        `  ${option.short ? `-${option.short},` : '   '} ${flagOf(flag, option)}`,
        option.help,
      ]),
    ),
  ];
}

function flagOf(flag: string, { value }: Option): string {
  return value ? `--${flag} ${value}` : `--${flag}`;
}

function wrap(text: string): string[] {
  const lines = text.match(new RegExp(`\\S.{0,${WIDTH - 1}}(?= |$)`, 'g'));
  return lines ?? [text];
}
