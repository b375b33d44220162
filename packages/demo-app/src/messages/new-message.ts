import { cxdbMessage } from './cxdb-message.ts';
import { Field } from './field.ts';

export type NewRole = 'user' | 'assistant' | 'system';

/** A message in the same format as `sample`, so that a context can still be replayed to its model. */
export function messageLike(sample: unknown, role: NewRole, text: string): unknown {
  const like = new Field(sample);
  if (cxdbMessage(like)) {
    if (role === 'user') return { 1: 'user_input', 10: { 1: text } };
    return role === 'system'
      ? { 1: 'system', 12: { 3: text } }
      : { 1: 'assistant_turn', 11: { 1: text } };
  }
  if (like.get('author').get('role').exists) {
    const content = { content_type: 'text', parts: [text] };
    return { id: crypto.randomUUID(), author: { role }, content };
  }
  if (like.get('from').exists) {
    return { from: { user: 'human', assistant: 'gpt', system: 'system' }[role], value: text };
  }
  const [part] = like.get('parts').items;
  if (part?.get('type').exists) {
    return { id: crypto.randomUUID(), role, parts: [{ type: 'text', text }] };
  }
  if (part) return { role: role === 'assistant' ? 'model' : role, parts: [{ text }] };
  return { role, content: text };
}
