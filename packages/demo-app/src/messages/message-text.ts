import type { Message, Part, Path } from './message.ts';

const PREVIEW_LENGTH = 120;
/** What a part costs of a budget before its text, so that a million empty ones are cut off too. */
const PART_COST = 100;

/** One line that stands for the message. */
export function previewOf({ parts, label }: Message): string {
  const lines = parts.map((part) => (part.kind === 'reasoning' ? '' : lineOf(part)));
  return lines.find(Boolean) ?? label;
}

function lineOf(part: Part): string {
  if ('text' in part) {
    const start = part.text.slice(0, 4 * PREVIEW_LENGTH);
    const bare = part.kind === 'prose' ? start.replace(/\*\*|`|^#+ /gm, '') : start;
    const line = bare.replace(/\s+/g, ' ').trim();
    return line.length > PREVIEW_LENGTH ? `${line.slice(0, PREVIEW_LENGTH)}…` : line;
  }
  if (part.kind === 'image') return 'Image';
  if (part.kind === 'attachment') return part.label;
  if (part.kind === 'call') {
    // The first argument says more than its name, as the command of a shell does.
    const start = part.parts.map(lineOf).find(Boolean) ?? '';
    const first = /^\{ ?"[^"]*": ?"((?:[^"\\]|\\.)*)/.exec(start)?.[1]?.replace(/\\(["\\])/g, '$1');
    return `${part.name ?? 'call'}(${first ?? start})`;
  }
  return part.parts.map(lineOf).find(Boolean) ?? '';
}

export interface EditableText {
  label: string;
  text: string;
  path: Path;
  isCode: boolean;
}

const TEXT_LABELS = { prose: 'Text', reasoning: 'Reasoning', code: 'Code' };

/** The strings of a message that can be changed without changing its shape. */
export function editableTexts(parts: readonly Part[], within?: string): EditableText[] {
  return parts.flatMap((part) => {
    if ('parts' in part) {
      const what = part.kind === 'call' ? 'Arguments' : 'Result';
      return editableTexts(part.parts, part.name ? `${what} of ${part.name}` : what);
    }
    if (!('text' in part) || !part.path) return [];
    const { kind, text, path } = part;
    return [{ label: within ?? TEXT_LABELS[kind], text, path, isCode: kind === 'code' }];
  });
}

/** The start of a message, with about `budget` characters at most, and whether more follows. */
export function shorten(parts: readonly Part[], budget: number): { parts: Part[]; isCut: boolean } {
  const result = { parts: [] as Part[], isCut: false };
  let left = budget;
  const take = (from: readonly Part[]): Part[] => {
    const taken: Part[] = [];
    for (const part of from) {
      result.isCut ||= left <= 0;
      if (result.isCut) break;
      if ('text' in part) {
        result.isCut = part.text.length > left;
        taken.push(
          result.isCut ? { ...part, text: part.text.slice(0, left), whole: part.text } : part,
        );
        left -= part.text.length;
      } else {
        taken.push('parts' in part ? { ...part, parts: take(part.parts) } : part);
      }
      left -= PART_COST;
    }
    return taken;
  };
  result.parts = take(parts);
  return result;
}
