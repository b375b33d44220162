import './toasts.css';
import { signal } from '@preact/signals';
import type { VNode } from 'preact';
import { Button } from './button.tsx';
import { codeOf } from './error-code.ts';
import { ErrorText } from './error-text.tsx';
import { messageOf } from './format.ts';
import { Icon } from './icon.tsx';

interface Toast {
  text: string;
  failed: boolean;
}

const SHOWN_MS = 4000;
const MAX_TOASTS = 3;

const toasts = signal<Toast[]>([]);

/** The latest failure, for a view that has more to offer about its cause than a toast. */
export const lastFailure = signal<unknown>();

function show(toast: Toast): void {
  const others = toasts.value.filter((other) => other.failed && other.text !== toast.text);
  toasts.value = [...others, toast].slice(-MAX_TOASTS);
}

function dismiss(toast: Toast): void {
  toasts.value = toasts.value.filter((other) => other !== toast);
}

/** For when the user tries again: an old failure beside the new outcome would look like its own. */
export function dismissFailures(): void {
  toasts.value = toasts.value.filter(({ failed }) => !failed);
}

/** Says briefly that something went well. */
export function toast(text: string): void {
  const shown = { text, failed: false };
  show(shown);
  setTimeout(() => dismiss(shown), SHOWN_MS);
}

export function isCancellation(error: unknown): boolean {
  return codeOf(error) === 'ECANCELED';
}

/** Shows a failure until it is dismissed. */
export function reportFailure(error: unknown): void {
  if (isCancellation(error)) return;
  lastFailure.value = error;
  show({ text: messageOf(error), failed: true });
}

/** Starts work that nobody waits for, and shows its failure. */
export function attempt(work: Promise<unknown>): void {
  work.catch(reportFailure);
}

export function Toasts(): VNode {
  return (
    <div class="toasts" aria-live="polite">
      {toasts.value.map((shown) => (
        <div key={shown.text} class="toast" role={shown.failed ? 'alert' : undefined}>
          <Icon name={shown.failed ? 'alert' : 'check'} />
          <p>
            <ErrorText text={shown.text} />
          </p>
          {shown.failed && <Button icon="close" label="Dismiss" onClick={() => dismiss(shown)} />}
        </div>
      ))}
    </div>
  );
}
