import './shortcuts-help.css';
import { Dialog, openDialog } from '../ui/dialog.tsx';

const SHORTCUTS: Record<string, [keys: string[], does: string][]> = {
  Read: [
    [['j', 'k'], 'Next, previous turn'],
    [['g', 'G'], 'First, last turn'],
    [['t'], 'Go to a turn by number'],
    [['[', ']'], 'Previous, next alternative'],
    [['o'], 'Expand or collapse the turn'],
    [['r'], 'Raw payload'],
  ],
  Branch: [
    [['f'], 'Fork at the turn'],
    [['e'], 'Edit the turn as a branch'],
    [['w'], 'Rewind the context to the turn'],
    [['d'], 'Show or hide the files'],
    [['`'], 'Show or hide the terminal'],
    [['a'], 'Add a turn'],
    [['c'], 'Compare with another context'],
    [['b'], 'Show or hide the branch graph'],
    [['Ctrl', 'Enter'], 'Save what you typed'],
  ],
  Contexts: [
    [['J', 'K'], 'Next, previous context'],
    [['n'], 'New context'],
    [['R'], 'Rename the context'],
    [['D'], 'Delete the context'],
    [['/'], 'Search'],
  ],
  Images: [
    [['1', '…', '7'], 'Go to a tab'],
    [['/'], 'Find a file'],
    [['←', '→'], 'Close, open a folder'],
    [['[', ']'], 'Previous, next layer or snapshot'],
  ],
  Anywhere: [
    [['v'], 'Conversations or images'],
    [['i'], 'Import files'],
    [['s'], 'Storage'],
    [['↑', '↓'], 'Move in a list; Enter opens'],
    [['Esc'], 'Close, clear or leave'],
    [['?'], 'This help'],
  ],
};

export function showShortcuts(): void {
  openDialog((close) => (
    <Dialog title="Keyboard shortcuts" wide onClose={close}>
      <div class="shortcuts">
        {Object.entries(SHORTCUTS).map(([group, shortcuts]) => (
          <section key={group}>
            <h3>{group}</h3>
            <dl>
              {shortcuts.map(([keys, does]) => (
                <div key={does}>
                  <dt>{does}</dt>
                  <dd>
                    {keys.map((key) => (
                      <kbd key={key}>{key}</kbd>
                    ))}
                  </dd>
                </div>
              ))}
            </dl>
          </section>
        ))}
      </div>
    </Dialog>
  ));
}
