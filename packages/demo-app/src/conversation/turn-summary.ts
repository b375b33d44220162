import type { Turn } from 'offshoot';
import { previewOf } from '../messages/message-text.ts';
import type { Role } from '../messages/message.ts';
import { readMessage } from '../messages/read-message.ts';

/** Who speaks in a turn, and one line of it. */
export function summarise(turn: Turn): { role: Role; text: string } {
  if (turn.tombstone) return { role: 'other', text: 'Hidden by a tombstone' };
  const message = readMessage(turn.value);
  return { role: message.role, text: previewOf(message) };
}
