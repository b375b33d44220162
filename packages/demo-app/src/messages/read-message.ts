import { chatGptMessage } from './chatgpt-message.ts';
import { blockParts, contentParts, resultPart } from './content-blocks.ts';
import { cxdbMessage } from './cxdb-message.ts';
import { Field } from './field.ts';
import type { Message, Part } from './message.ts';
import { callPart, jsonPart, textParts } from './plain-parts.ts';
import { speaker } from './roles.ts';

/** Makes something to show of any stored value. What has no known shape is shown as JSON. */
export function readMessage(value: unknown): Message {
  const root = new Field(value);
  if (typeof value === 'string') return { ...speaker('text'), parts: contentParts(root) };
  if (value instanceof Uint8Array) return { ...speaker('bytes'), parts: contentParts(root) };
  // Agent logs and export nodes wrap the message in a record of their own.
  const message = shapedMessage(root) ?? shapedMessage(root.get('message'));
  return message ?? { ...speaker('data'), parts: [jsonPart(root)] };
}

function shapedMessage(field: Field): Message | undefined {
  return chatMessage(field) ?? chatGptMessage(field) ?? cxdbMessage(field) ?? loneItem(field);
}

/** A role with content: OpenAI, Anthropic, the AI SDK, Gemini and ShareGPT. */
function chatMessage(message: Field): Message | undefined {
  const word = message.get('role', 'from', 'sender').text;
  if (word === undefined) return undefined;
  const listed = message.get('parts');
  const content =
    listed.items.length > 0 ? listed : message.get('content', 'value', 'text', 'parts');
  const who = speaker(word);

  if (who.role === 'tool') {
    const parts = contentParts(content, 'code');
    const areResults = parts.length > 0 && parts.every((part) => part.kind === 'result');
    return { ...who, parts: areResults ? parts : [resultPart(message, content)] };
  }
  const parts = [
    ...textParts('reasoning', message.get('reasoning_content', 'reasoning', 'thinking')),
    ...contentParts(content),
    ...textParts('prose', message.get('refusal')),
    ...openAiCalls(message),
    ...message.get('toolInvocations').items.flatMap((use) => contentParts(use)),
  ];
  if (parts.length === 0 && !content.exists) parts.push(jsonPart(message));
  // Anthropic and Gemini send a tool's output back in the user's name.
  const onlyResults = parts.length > 0 && parts.every((part) => part.kind === 'result');
  return {
    ...(onlyResults ? speaker('tool') : who),
    name: message.get('name', 'model').text,
    parts,
  };
}

function openAiCalls(message: Field): Part[] {
  const legacy = message.get('function_call');
  return [...message.get('tool_calls').items, ...(legacy.exists ? [legacy] : [])].map((call) => {
    const inner = call.get('function', 'custom');
    const details = inner.exists ? inner : call;
    return callPart(details.get('name'), call.get('id'), details.get('arguments', 'args', 'input'));
  });
}

/** A Responses item that is not a message: a call, its output, or reasoning. */
function loneItem(item: Field): Message | undefined {
  const parts = item.get('type').exists ? blockParts(item) : undefined;
  const kind = parts?.[0]?.kind;
  if (!parts || !kind) return undefined;
  if (kind === 'result') return { ...speaker('tool'), parts };
  const isModel = kind === 'call' || item.get('type').text === 'reasoning';
  return { ...speaker(isModel ? 'assistant' : 'data'), parts };
}
