import { isRecord, type Field } from './field.ts';
import { jsonText } from './json-text.ts';
import type { Part, TextPart, ToolPart } from './message.ts';

/** The field's string as a part, or nothing if it has none. */
export function textParts(kind: TextPart['kind'], field: Field, language?: string): TextPart[] {
  const { text, path } = field;
  return text === undefined ? [] : [{ kind, text, path, language }];
}

/** What any value can be shown as. */
export function jsonPart({ value }: Field): TextPart {
  return { kind: 'code', text: jsonText(value), language: 'json' };
}

export function callPart(name: Field, callId: Field, input: Field): ToolPart {
  const parts: Part[] = textParts('code', input);
  if (parts.length === 0 && input.exists) parts.push(jsonPart(input));
  return { kind: 'call', name: name.text, callId: callId.text, parts };
}

/** A call's arguments by name, if they are a JSON object. Strings lose their escapes. */
export function namedArguments(text: string): [name: string, value: string][] | undefined {
  try {
    const parsed: unknown = JSON.parse(text);
    if (!isRecord(parsed)) return undefined;
    return Object.entries(parsed).map(([name, value]) => {
      const flat = JSON.stringify(value);
      return [name, typeof value === 'string' ? value : flat.length > 80 ? jsonText(value) : flat];
    });
  } catch {
    return undefined;
  }
}
