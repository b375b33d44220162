import { isList, isObject, type JsonObject, type Message } from './conversation.ts';
import { checkMessageLimits } from './message-limits.ts';
import { isEntry, isMessage, timeOf } from './message-shape.ts';
import { quote, refusal, type Place } from './refusal.ts';

/** Claude's and LibreChat's exports name this parent for a first message. */
const NO_PARENT = /^0{8}-0{4}-[04]000-[08]000-0{12}$/;
const SHOWN_KEYS = 5;

const WHAT_IS_READ =
  'A message is an object such as {"role": "user", "content": "Hi"}, and a conversation is an ' +
  'array of them, or an object that has one under "messages" or "history".';

/** Gathers messages that come one after another. */
export class MessageList {
  readonly #messages: Message[] = [];
  readonly #indexById = new Map<string, number>();
  #first: Place | undefined;
  #hasSureMessage = false;

  add(value: unknown, place: Place): void {
    if (!isEntry(value)) throw notAMessage(value, place);
    checkMessageLimits(value, place);
    this.#first ??= place;
    this.#hasSureMessage ||= isMessage(value);
    this.#messages.push({ parent: this.#parentOf(value), value, createdAt: timeOf(value) });
    const id = value.uuid ?? value.messageId;
    if (typeof id === 'string') this.#indexById.set(id, this.#messages.length - 1);
  }

  /** A `type` or a `role` alone proves little: a list in which nobody says anything is refused. */
  finish(): Message[] {
    if (this.#first && !this.#hasSureMessage) {
      throw notAMessage(this.#messages[0]?.value, this.#first);
    }
    return this.#messages;
  }

  /** The message before, unless the export keeps branches in its flat list by naming parents. */
  #parentOf(message: JsonObject): number {
    const previous = this.#messages.length - 1;
    const id = message.parent_message_uuid ?? message.parentMessageId;
    if (typeof id !== 'string') return previous;
    return this.#indexById.get(id) ?? (NO_PARENT.test(id) ? -1 : previous);
  }
}

export function notAMessage(value: unknown, place: Place, wanted = 'chat message'): Error {
  return refusal(place, `found ${describe(value)}, which is not a ${wanted}. ${WHAT_IS_READ}`);
}

function describe(value: unknown): string {
  if (isList(value)) return 'an array';
  if (typeof value === 'string') return `the string ${quote(value)}`;
  if (!isObject(value)) return String(value);
  const keys = Object.keys(value);
  if (keys.length === 0) return 'an empty object';
  const shown = keys.slice(0, SHOWN_KEYS).map(quote).join(', ');
  return `an object with ${shown}${keys.length > SHOWN_KEYS ? ' and more' : ''}`;
}
