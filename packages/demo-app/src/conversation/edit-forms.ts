import { withText } from '../messages/field.ts';
import { jsonText, survivesJson } from '../messages/json-text.ts';
import { utf8Text } from '../messages/media.ts';
import { editableTexts } from '../messages/message-text.ts';
import { readMessage } from '../messages/read-message.ts';
import { messageOf } from '../ui/format.ts';

/** One way to edit a value: some texts, and how they make a value again. */
export interface EditForm {
  name: 'Text' | 'JSON';
  fields: { label: string; text: string; isCode: boolean }[];
  /** `changes` has the new text of each field that was changed, at its index. */
  build: (changes: readonly (string | undefined)[]) => unknown;
}

/** The ways to edit a value that lose none of it. Binary data has none. */
export function editForms(value: unknown): EditForm[] {
  if (value instanceof Uint8Array) {
    const text = utf8Text(value);
    if (text === undefined) return [];
    const build: EditForm['build'] = ([edited = text]) => new TextEncoder().encode(edited);
    return [{ name: 'Text', fields: [{ label: 'Text', text, isCode: true }], build }];
  }
  const forms: EditForm[] = [];
  const fields = editableTexts(readMessage(value).parts);
  if (fields.length > 0) {
    const build: EditForm['build'] = (changes) =>
      fields.reduce(
        (edited, { path, text }, at) => withText(edited, path, changes[at] ?? text),
        value,
      );
    forms.push({ name: 'Text', fields, build });
  }
  if (survivesJson(value)) {
    const text = jsonText(value);
    forms.push({
      name: 'JSON',
      fields: [{ label: 'JSON', text, isCode: true }],
      build: ([edited = text]) => parse(edited),
    });
  }
  return forms;
}

function parse(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch (cause) {
    throw new Error(`This is not valid JSON. ${messageOf(cause)}`, { cause });
  }
}
