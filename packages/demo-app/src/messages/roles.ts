import type { Message, Role } from './message.ts';

const ROLE_WORDS: [Role, string[]][] = [
  ['user', ['user', 'human']],
  ['assistant', ['assistant', 'model', 'gpt', 'ai', 'bot', 'chatgpt']],
  ['system', ['system', 'developer']],
  ['tool', ['tool', 'function', 'observation', 'ipython', 'function_response']],
];
const MAX_LABEL_LENGTH = 40;

/** Who speaks, from the word that the message has for it. */
export function speaker(word: string): Pick<Message, 'role' | 'label'> {
  const role = ROLE_WORDS.find(([, words]) => words.includes(word.toLowerCase()))?.[0] ?? 'other';
  const shown = role === 'other' || word === 'developer' ? word.slice(0, MAX_LABEL_LENGTH) : role;
  return { role, label: shown.charAt(0).toUpperCase() + shown.slice(1) };
}
