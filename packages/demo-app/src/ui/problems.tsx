import './problems.css';
import type { Problem } from 'offshoot';
import type { VNode } from 'preact';
import { ErrorText } from './error-text.tsx';

const MAX_PROBLEMS = 50;

export function Problems({ problems }: { problems: Problem[] }): VNode {
  return (
    <ul class="problems">
      {problems.slice(0, MAX_PROBLEMS).map(({ message }, index) => (
        <li key={index}>
          <ErrorText text={message} />
        </li>
      ))}
      {problems.length > MAX_PROBLEMS && <li>And {problems.length - MAX_PROBLEMS} more.</li>}
    </ul>
  );
}
