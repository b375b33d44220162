import type { Subject } from '../subject.ts';
import { imageSubject } from './images.ts';
import { trivialFsSubject } from './trivialfs.ts';
import { workspaceSubject } from './workspace.ts';

export const SUBJECTS: readonly Subject[] = [
  workspaceSubject('turns'),
  imageSubject('tcow'),
  trivialFsSubject,
  imageSubject('agentfs'),
  imageSubject('orbital'),
  workspaceSubject('workspace'),
];

export function subjectNamed(name: string): Subject {
  const subject = SUBJECTS.find((candidate) => candidate.name === name);
  if (subject) return subject;
  throw new Error(
    `There is no subject ${JSON.stringify(name)}: use ${SUBJECTS.map((known) => known.name).join(', ')}.`,
  );
}
