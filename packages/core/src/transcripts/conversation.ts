/** One message, exactly as its file has it, and its place in the conversation. */
export interface Message {
  /** The index of an earlier message, or -1 for a root. */
  parent: number;
  value: unknown;
  /** Milliseconds since 1970, if the file says. */
  createdAt?: number;
}

/** A tree of messages, or several trees. It has at least one message. */
export interface Conversation {
  title: string;
  messages: Message[];
}

export type JsonObject = Record<string, unknown>;

export function isObject(value: unknown): value is JsonObject {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

export function isList(value: unknown): value is unknown[] {
  return Array.isArray(value);
}
