import type { VNode } from 'preact';
import { printable } from '../files/paths.ts';
import type { ImageSession } from './image-session.ts';

interface VersionChoiceProps {
  session: ImageSession;
  label: string;
  /** What choosing no version means. */
  unset: string;
  value: number | undefined;
  onChange: (versionId: number | undefined) => void;
}

export function VersionChoice({
  session,
  label,
  unset,
  value,
  onChange,
}: VersionChoiceProps): VNode {
  return (
    <>
      <span class="muted" aria-hidden="true">
        {label}
      </span>
      <select
        aria-label={label}
        value={value ?? ''}
        onChange={({ currentTarget }) =>
          onChange(currentTarget.value === '' ? undefined : Number(currentTarget.value))
        }
      >
        <option value="">{unset}</option>
        {session.versions.value.toReversed().map(({ id, label: text }) => (
          <option key={id} value={id}>
            {session.versionName(id)}
            {text && `: ${printable(text.slice(0, 60))}`}
          </option>
        ))}
      </select>
    </>
  );
}
