import { MAX_TIME_MS } from '../base/limits.ts';
import { isList, isObject, type JsonObject } from './conversation.ts';

const BODY_KEYS = ['content', 'parts', 'text', 'value', 'message', 'tool_calls', 'function_call'];
/** Session logs and LangChain put the message proper under one of these. */
const ENVELOPE_KEYS = ['message', 'payload', 'data', 'kwargs'];
const TYPE_AS_ROLE = /^(?:human|ai|user|assistant|system|tool)$/;
const LANGCHAIN_CLASS = /^(\w+)Message(?:Chunk)?$/;
const TOOL_ITEM_TYPE = /_call(?:_output)?$/;
const ZONED_TIME = /^\d{4}-\d\d-\d\dT[\d:.]+(?:Z|[+-]\d\d:\d\d)$/;
/** As seconds this is the year 5138 and as milliseconds 1973, so it tells the two units apart. */
const FIRST_TIME_IN_MS = 1e11;

/** Whether this is surely a chat message: someone says something, or a tool is called. */
export function isMessage(value: unknown): value is JsonObject {
  if (!isObject(value)) return false;
  if (typeof value.type === 'string' && TOOL_ITEM_TYPE.test(value.type)) return 'call_id' in value;
  const body = bodyOf(value);
  return body !== undefined && (roleOf(value) !== undefined || isGeminiContent(body));
}

/** Whether this may stand among messages, as a reasoning item or a log's event does. */
export function isEntry(value: unknown): value is JsonObject {
  return isObject(value) && (typeof (value.role ?? value.type) === 'string' || isMessage(value));
}

/** What a user wrote in this message; empty for anyone else's. */
export function userTextOf(message: unknown): string {
  if (!isObject(message) || !/^(?:user|human)$/i.test(roleOf(message) ?? '')) return '';
  const body = bodyOf(message) ?? {};
  return BODY_KEYS.map((key) => textOf(body[key])).find((text) => text !== '') ?? '';
}

/** A message's or a conversation's time in milliseconds. One with no time zone is not guessed at. */
export function timeOf(value: JsonObject): number | undefined {
  const time = value.create_time ?? value.created_at ?? value.createdAt ?? value.timestamp;
  let ms = NaN;
  if (typeof time === 'number') ms = Math.round(time < FIRST_TIME_IN_MS ? time * 1000 : time);
  else if (typeof time === 'string' && ZONED_TIME.test(time)) ms = Date.parse(time);
  return ms > 0 && ms <= MAX_TIME_MS ? ms : undefined;
}

function roleOf(message: JsonObject): string | undefined {
  const { role, author, sender, from, type, id, lc } = message;
  if (typeof role === 'string') return role;
  if (isObject(author) && typeof author.role === 'string') return author.role;
  if (typeof sender === 'string' && ('text' in message || 'content' in message)) return sender;
  if (typeof from === 'string' && typeof message.value === 'string') return from;
  if (typeof type === 'string' && TYPE_AS_ROLE.test(type)) return type;
  if (lc === 1 && isList(id)) return LANGCHAIN_CLASS.exec(String(id.at(-1)))?.[1];
  const inner = envelopedBody(message)?.role;
  return typeof inner === 'string' ? inner : undefined;
}

/** The object that has the message's content. */
function bodyOf(message: JsonObject): JsonObject | undefined {
  if (hasBody(message) && !isObject(message.message)) return message;
  return envelopedBody(message) ?? (hasBody(message) ? message : undefined);
}

function envelopedBody(message: JsonObject): JsonObject | undefined {
  return ENVELOPE_KEYS.map((key) => message[key]).find(hasBody);
}

function hasBody(value: unknown): value is JsonObject {
  return isObject(value) && BODY_KEYS.some((key) => key in value);
}

/** Gemini lets a request leave the role out. */
function isGeminiContent({ parts }: JsonObject): boolean {
  return isList(parts) && parts.some((part) => isObject(part) && typeof part.text === 'string');
}

function textOf(content: unknown): string {
  if (typeof content === 'string') return content.trim();
  if (isObject(content)) return textOf(content.text ?? content.parts);
  return isList(content) ? (content.map(textOf).find((text) => text !== '') ?? '') : '';
}
