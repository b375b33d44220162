import { isChatGptMapping, readChatGptTree } from './chatgpt-tree.ts';
import {
  isList,
  isObject,
  type Conversation,
  type JsonObject,
  type Message,
} from './conversation.ts';
import type { Item } from './json-parser.ts';
import { MessageList, notAMessage } from './message-list.ts';
import { isMessage, timeOf } from './message-shape.ts';
import { refusal, type Place } from './refusal.ts';
import { titleOf } from './title.ts';

/** Yields each conversation, and undefined wherever the caller may pause. */
export type Search = Generator<Conversation | undefined, void>;

/** Where an object keeps its messages, in order of preference. */
const LIST_KEYS = [
  'messages',
  'history',
  'chat_messages',
  'conversations',
  'conversation',
  'contents',
];

/**
 * Turns the items of one file into conversations. The file's top level, and each array there, holds
 * either the messages of one conversation or whole conversations.
 */
export class ConversationFinder {
  readonly #file: string;
  #list = -1;
  /** What the current list holds: its messages so far, or undefined if it holds conversations. */
  #loose: MessageList | undefined;

  constructor(file: string) {
    this.#file = file;
  }

  *add({ value, list, placeOf }: Item): Search {
    const whole = isConversation(value);
    if (list !== this.#list) {
      yield* this.end();
      this.#list = list;
      this.#loose = whole ? undefined : new MessageList();
    }
    if (!this.#loose) yield* this.#read(value, placeOf, placeOf());
    else if (!whole) this.#loose.add(value, placeOf());
    else {
      this.#loose.finish();
      throw refusal(
        placeOf(),
        'found a whole conversation among single messages. Keep them apart.',
      );
    }
  }

  *end(): Search {
    if (this.#loose) yield* this.#titled({}, this.#loose.finish());
    this.#loose = undefined;
  }

  *#read(value: unknown, placeOf: Item['placeOf'], place: Place): Search {
    const holder = isObject(value) ? value : {};
    if (isChatGptMapping(holder.mapping)) {
      yield* this.#titled(holder, yield* readChatGptTree(holder.mapping, timeOf(holder), placeOf));
      return;
    }
    const list = isList(value) ? value : listIn(holder);
    if (!list) {
      throw isMessage(value)
        ? refusal(place, 'found a single message among whole conversations. Keep them apart.')
        : notAMessage(value, place, 'conversation');
    }

    const nested = isObject(list[0]) && isConversation(list[0]);
    const messages = new MessageList();
    for (const [index, element] of list.entries()) {
      if (nested) yield* this.#read(element, placeOf, placeOf(list, index));
      else messages.add(element, placeOf(list, index));
      yield;
    }
    yield* this.#titled(holder, messages.finish());
  }

  *#titled(holder: JsonObject, messages: Message[]): Search {
    if (messages.length > 0) yield { title: titleOf(holder, messages, this.#file), messages };
  }
}

function isConversation(value: unknown): boolean {
  if (!isObject(value)) return isList(value);
  if (typeof value.role === 'string' && isMessage(value)) return false;
  return listIn(value) !== undefined || isChatGptMapping(value.mapping);
}

/** Of several lists, the one with messages wins; a list of anything else is refused later, by line. */
function listIn(holder: JsonObject): unknown[] | undefined {
  const lists = LIST_KEYS.map((key) => holder[key]).filter(isList);
  return (
    lists.find((list) => list.some(isMessage)) ?? lists.find((list) => list.length > 0) ?? lists[0]
  );
}
