import { resultPart } from './content-blocks.ts';
import type { Field } from './field.ts';
import type { Message, Part } from './message.ts';
import { callPart, textParts } from './plain-parts.ts';
import { speaker } from './roles.ts';

/** Reads a `cxdb.ConversationItem`, whose keys are field numbers. */
export function cxdbMessage(item: Field): Message | undefined {
  const said = (word: string, text: Field, more: Part[] = []): Message | undefined => {
    const parts = [...textParts('prose', text), ...more];
    return parts.length > 0 ? { ...speaker(word), parts } : undefined;
  };
  switch (item.get('1').text) {
    case 'user_input':
      return said('user', item.get('10').get('1'));
    case 'assistant_turn': {
      const turn = item.get('11');
      return said('assistant', turn.get('1'), turn.get('2').items.flatMap(toolCallParts));
    }
    case 'system':
      return said('system', item.get('12').get('3'));
    default:
      return undefined;
  }
}

function toolCallParts(call: Field): Part[] {
  const output = call.get('8').get('1');
  const results = output.exists ? [{ ...resultPart(call, output), name: call.get('2').text }] : [];
  return [callPart(call.get('2'), call.get('1'), call.get('3')), ...results];
}
