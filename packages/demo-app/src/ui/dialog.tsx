import './dialog.css';
import { signal } from '@preact/signals';
import { Fragment, type ComponentChildren, type VNode } from 'preact';
import { useId, useLayoutEffect, useRef, useState } from 'preact/hooks';
import { Button } from './button.tsx';
import { messageOf } from './format.ts';
import { Notice } from './notice.tsx';
import { lastFailure } from './toasts.tsx';

const dialogs = signal<{ id: number; content: VNode }[]>([]);
let lastDialogId = 0;

/** Shows a modal dialog, above any that is open. */
export function openDialog(render: (close: () => void) => VNode): void {
  const id = ++lastDialogId;
  const content = render(() => (dialogs.value = dialogs.value.filter((open) => open.id !== id)));
  dialogs.value = [...dialogs.value, { id, content }];
}

export function closeDialogs(): void {
  dialogs.value = [];
}

export function Dialogs(): VNode {
  return (
    <>
      {dialogs.value.map(({ id, content }) => (
        <Fragment key={id}>{content}</Fragment>
      ))}
    </>
  );
}

interface DialogProps {
  title: string;
  wide?: boolean;
  onClose: () => void;
  children: ComponentChildren;
}

export function Dialog({ title, wide, onClose, children }: DialogProps): VNode {
  const element = useRef<HTMLDialogElement>(null);
  const titleId = useId();
  useLayoutEffect(() => {
    const dialog = element.current;
    dialog?.showModal();
    dialog?.querySelector<HTMLInputElement>('input[autofocus]')?.select();
    // The browser would start at the Close button, where Enter throws a form away.
    if (!dialog?.querySelector('[autofocus]'))
      dialog?.querySelector<HTMLElement>('form :is(input:checked, [type=submit])')?.focus();
    // Closing, unlike removing, gives the focus back to what had it.
    return () => dialog?.close();
  }, []);
  return (
    <dialog
      ref={element}
      class={wide ? 'dialog wide' : 'dialog'}
      aria-labelledby={titleId}
      onClose={onClose}
    >
      <header class="bar">
        <h2 id={titleId} class="truncate">
          {title}
        </h2>
        <Button class="push-right" icon="close" label="Close" onClick={onClose} />
      </header>
      <div class="dialog-body">{children}</div>
    </dialog>
  );
}

interface FormDialogProps extends DialogProps {
  /** The text of the submit button. */
  action: string;
  destructive?: boolean;
  /** The dialog closes if this resolves, and shows the error if it rejects. */
  onSubmit: () => Promise<unknown>;
}

export function FormDialog(props: FormDialogProps): VNode {
  const { action, destructive, onSubmit, onClose, children } = props;
  const [busy, setBusy] = useState(false);
  const [failure, setFailure] = useState<string>();
  const submit = (event: Event): void => {
    event.preventDefault();
    if (busy) return;
    setBusy(true);
    onSubmit().then(onClose, (error: unknown) => {
      setBusy(false);
      setFailure(messageOf(error));
      lastFailure.value = error;
    });
  };
  return (
    <Dialog {...props}>
      <form aria-busy={busy} onSubmit={submit} onKeyDown={submitOnControlEnter}>
        {children}
        {failure && <Notice tone="danger">{failure}</Notice>}
        <div class="button-row dialog-actions">
          <Button autofocus={destructive} onClick={onClose}>
            Cancel
          </Button>
          <Button type="submit" look={destructive ? 'danger' : 'primary'}>
            {action}
          </Button>
        </div>
      </form>
    </Dialog>
  );
}

/** For a form's `onKeyDown`, since Enter alone is a new line in a text area. */
export function submitOnControlEnter(event: KeyboardEvent): void {
  if (event.key !== 'Enter' || !(event.ctrlKey || event.metaKey)) return;
  event.preventDefault();
  if (event.currentTarget instanceof HTMLFormElement) event.currentTarget.requestSubmit();
}
