import './drop-zone.css';
import type { VNode } from 'preact';
import { useLayoutEffect, useState } from 'preact/hooks';
import { Icon } from './icon.tsx';
import { droppedFiles, type IncomingFile } from './incoming-files.ts';
import { attempt } from './toasts.tsx';

interface DropZoneProps {
  hint: string;
  onFiles: (files: IncomingFile[]) => Promise<void>;
}

/** Makes the whole window take dropped files and folders. */
export function DropZone({ hint, onFiles }: DropZoneProps): VNode | null {
  // Entering a child fires before leaving its parent, so only a count tells when the drag has left.
  const [entered, setEntered] = useState(0);
  useLayoutEffect(() => {
    const listening = new AbortController();
    const on = (
      type: 'dragenter' | 'dragover' | 'dragleave' | 'drop',
      handle?: (transfer: DataTransfer) => void,
    ): void => {
      const listener = (event: DragEvent): void => {
        if (!event.dataTransfer?.types.includes('Files')) return;
        event.preventDefault();
        handle?.(event.dataTransfer);
      };
      addEventListener(type, listener, { signal: listening.signal });
    };
    on('dragover');
    on('dragenter', () => setEntered((count) => count + 1));
    on('dragleave', () => setEntered((count) => Math.max(0, count - 1)));
    on('drop', (transfer) => {
      setEntered(0);
      attempt(droppedFiles(transfer).then(onFiles));
    });
    return () => listening.abort();
  }, [onFiles]);

  if (entered === 0) return null;
  return (
    <div class="drop-zone">
      <Icon name="upload" size={32} />
      <strong>Drop to open</strong>
      <p class="muted">{hint}</p>
    </div>
  );
}
