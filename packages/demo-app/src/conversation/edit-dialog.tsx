import type { ContextInfo, Turn } from 'offshoot';
import type { VNode } from 'preact';
import { useMemo, useState } from 'preact/hooks';
import { goTo } from '../app/navigation.ts';
import { branchTitle } from '../contexts/titles.ts';
import { Segments } from '../ui/button.tsx';
import { FormDialog, openDialog } from '../ui/dialog.tsx';
import { messageOf } from '../ui/format.ts';
import { Notice } from '../ui/notice.tsx';
import { reportFailure } from '../ui/toasts.tsx';
import { whenOpen } from '../workspaces/connection.ts';
import { editForms } from './edit-forms.ts';

const MODELS = [
  ['branch', 'As a branch'],
  ['patch', 'As a patch'],
] as const;
const EFFECTS = {
  branch: 'Makes a new context that ends with the edited turn. The original stays as it is.',
  patch: 'Overlays this turn in every context that has it. Later turns and earlier versions stay.',
};

export function showEditor(from: ContextInfo, turn: Turn): void {
  if (turn.tombstone) reportFailure(new Error('Restore this turn before you edit it.'));
  else if (editForms(turn.value).length === 0)
    reportFailure(new Error('This turn has no text to edit.'));
  else openDialog((close) => <EditDialog from={from} turn={turn} onClose={close} />);
}

function EditDialog({
  from,
  turn,
  onClose,
}: {
  from: ContextInfo;
  turn: Turn;
  onClose: () => void;
}): VNode {
  const [model, setModel] = useState<keyof typeof EFFECTS>('branch');
  const [{ value, formName }, setBase] = useState({ value: turn.value, formName: 'Text' });
  const [changes, setChanges] = useState<(string | undefined)[]>([]);
  const [problem, setProblem] = useState<string>();
  const forms = useMemo(() => editForms(value), [value]);
  const form = forms.find(({ name }) => name === formName) ?? forms[0];

  const switchForm = (name: string): void => {
    try {
      setBase({ value: form?.build(changes), formName: name });
      setChanges([]);
      setProblem(undefined);
    } catch (error) {
      setProblem(messageOf(error));
    }
  };
  const save = async (): Promise<void> => {
    setProblem(undefined);
    const edited = form?.build(changes);
    const encoding = edited instanceof Uint8Array ? { codec: turn.codec } : {};
    const { workspace } = await whenOpen();
    if (model === 'patch') {
      await workspace.patch(turn.id, edited, encoding);
      return;
    }
    const { type, typeVersion } = turn;
    const branch = await workspace.edit(turn.id, edited, {
      title: branchTitle('Edit', from, turn),
      type,
      typeVersion,
      ...encoding,
    });
    goTo({ context: branch.id, turn: (await branch.info()).headId });
  };

  return (
    <FormDialog
      title={`Edit turn ${turn.depth + 1}`}
      wide
      action={model === 'branch' ? 'Save as branch' : 'Save as patch'}
      onSubmit={save}
      onClose={onClose}
    >
      <div class="button-row spread">
        <Segments label="Save" options={MODELS} value={model} onChange={setModel} />
        {forms.length > 1 && (
          <Segments
            label="Edit as"
            options={forms.map(({ name }) => [name, name] as const)}
            value={form?.name ?? ''}
            onChange={switchForm}
          />
        )}
      </div>
      <p class="muted">{EFFECTS[model]}</p>
      {form?.fields.map(({ label, text, isCode }, at) => (
        <label key={at} class="field">
          {label}
          <textarea
            class={isCode ? 'mono' : undefined}
            autofocus={at === 0}
            spellcheck={false}
            value={changes[at] ?? text}
            onInput={({ currentTarget }) =>
              setChanges(Object.assign([...changes], { [at]: currentTarget.value }))
            }
          />
        </label>
      ))}
      {problem && <Notice tone="danger">{problem}</Notice>}
    </FormDialog>
  );
}
