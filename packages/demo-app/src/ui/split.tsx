import './split.css';
import type { ComponentChildren, VNode } from 'preact';
import { ErrorText } from './error-text.tsx';
import { messageOf } from './format.ts';
import { Notice } from './notice.tsx';

interface SplitProps {
  list: ComponentChildren;
  /** Gives the list most of the room. */
  wide?: boolean;
  /** All the height that the list needs. On top, it takes no more. */
  listHeight?: number;
  children: ComponentChildren;
}

/** A list, and beside or below it what is selected there. */
export function Split({ list, wide, listHeight, children }: SplitProps): VNode {
  return (
    <div class="split-frame">
      <div
        class={wide ? 'split wide' : 'split'}
        style={{ '--list-height': listHeight && `${listHeight}px` }}
      >
        <div>{list}</div>
        <div>{children}</div>
      </div>
    </div>
  );
}

/** Stands in for what has not loaded: the failure, if there was one. */
export function Pending({ error }: { error: unknown }): VNode {
  return error === undefined ? (
    <p class="opening muted">Reading…</p>
  ) : (
    <Notice banner tone="danger">
      <ErrorText text={messageOf(error)} />
    </Notice>
  );
}
