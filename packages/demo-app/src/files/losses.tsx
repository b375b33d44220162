import type { Loss } from 'offshoot';
import { Dialog, openDialog } from '../ui/dialog.tsx';
import { count, formatNumber } from '../ui/format.ts';
import { printable } from './paths.ts';

const MAX_LISTED = 200;

/** Says what the target of a copy could not hold, if anything. */
export function showLosses(losses: readonly Loss[]): void {
  if (losses.length === 0) return;
  openDialog((close) => (
    <Dialog
      title={`${count(losses.length, 'entry', 'entries')} did not carry over whole`}
      wide
      onClose={close}
    >
      <ul class="problems">
        {losses.slice(0, MAX_LISTED).map(({ message }, index) => (
          <li key={index}>{printable(message)}</li>
        ))}
        {losses.length > MAX_LISTED && (
          <li>And {formatNumber(losses.length - MAX_LISTED)} more.</li>
        )}
      </ul>
    </Dialog>
  ));
}
