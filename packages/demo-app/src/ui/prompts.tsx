import { openDialog, FormDialog } from './dialog.tsx';

interface Prompt<Answer extends unknown[]> {
  title: string;
  /** The text of the button that goes ahead. */
  action: string;
  run: (...answer: Answer) => Promise<unknown>;
}

/** Asks before doing something that cannot be undone. */
export function confirmFirst({ text, run, ...dialog }: Prompt<[]> & { text: string }): void {
  openDialog((close) => (
    <FormDialog {...dialog} destructive onSubmit={run} onClose={close}>
      <p>{text}</p>
    </FormDialog>
  ));
}

/** Asks for one line of text. If `run` rejects, the dialog says why and stays open. */
export function askForText(prompt: Prompt<[string]> & { label: string; initial?: string }): void {
  const { label, initial = '', run, ...dialog } = prompt;
  let text = initial;
  openDialog((close) => (
    <FormDialog {...dialog} onSubmit={() => run(text.trim())} onClose={close}>
      <label class="field">
        {label}
        <input
          autofocus
          required
          autocomplete="off"
          defaultValue={initial}
          onInput={(event) => (text = event.currentTarget.value)}
        />
      </label>
    </FormDialog>
  ));
}
