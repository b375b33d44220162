import type { VNode } from 'preact';
import { amendImageRoute, imageRoute } from '../app/navigation.ts';
import { ChangeMark } from '../files/change-mark.tsx';
import { FileBrowser } from '../files/file-browser.tsx';
import { Button } from '../ui/button.tsx';
import { Notice } from '../ui/notice.tsx';
import { useAsync } from '../ui/use-async.ts';
import { askToUpgrade } from './image-actions.ts';
import type { ImageSession } from './image-session.ts';
import { Summary } from './summary.tsx';
import { VersionChoice } from './version-choice.tsx';

const MAX_REVISIONS = 12;

export function FilesTab({ session }: { session: ImageSession }): VNode {
  const { path, search = '', version } = imageRoute.value;
  const versionId = session.knownVersion(version);
  const versions = session.versions.value;
  const { value: changes } = useAsync(async () => {
    const before = versions[versions.findIndex(({ id }) => id === versionId) - 1];
    return before && session.image.diff(before.id, versionId);
  }, [session, versionId, versions]);
  return (
    <>
      {versions.length > 0 && (
        <div class="bar tool-bar">
          <VersionChoice
            session={session}
            label="As of"
            unset="Now"
            value={versionId}
            onChange={(id) => amendImageRoute({ version: id })}
          />
          {versionId !== undefined && (
            <span class="muted">Read-only. Marks show what it changed.</span>
          )}
        </div>
      )}
      {session.hasOldSchema && !session.dropped && (
        <Notice
          banner
          tone="warning"
          actions={<Button onClick={() => askToUpgrade(session)}>Upgrade…</Button>}
        >
          The files of this older schema can only be read until it is upgraded.
        </Notice>
      )}
      <FileBrowser
        source={session.source(versionId)}
        path={path}
        onSelect={(next) => amendImageRoute({ path: next, offset: undefined }, 'replace')}
        search={search}
        searchKey="/"
        onSearch={(text) => amendImageRoute({ search: text }, 'replace')}
        changes={changes}
        aboutEntry={path && versions.length > 1 && <Revisions session={session} path={path} />}
      >
        <Summary info={session.info.value} />
      </FileBrowser>
    </>
  );
}

/** The versions that touched a path. Each leads to its diff. */
function Revisions({ session, path }: { session: ImageSession; path: string }): VNode {
  const { value: revisions = [] } = useAsync(
    () => session.image.revisions(path),
    [session, path, session.revision.value],
  );
  return (
    <div class="bar tool-bar entry-facts revisions" role="group" aria-label="History of the file">
      <span class="muted">History</span>
      {revisions.length > MAX_REVISIONS && (
        <span class="muted">{revisions.length - MAX_REVISIONS} earlier, then</span>
      )}
      <span class="segments">
        {revisions.slice(-MAX_REVISIONS).map(({ versionId, kind }) => (
          <Button
            key={versionId}
            look="quiet"
            onClick={() =>
              amendImageRoute({ tab: 'history', version: versionId, since: undefined })
            }
          >
            <ChangeMark kind={kind} /> {session.versionName(versionId)}
          </Button>
        ))}
      </span>
    </div>
  );
}
