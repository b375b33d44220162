import type { ComponentType, FunctionComponent } from 'preact';
import { Pending } from './split.tsx';
import { useAsync } from './use-async.ts';

/** A component whose code is fetched when it is first shown. */
export function onDemand<Props extends object>(
  load: () => Promise<ComponentType<Props>>,
): FunctionComponent<Props> {
  let Loaded: ComponentType<Props> | undefined;
  return (props) => {
    const { error } = useAsync(async () => void (Loaded ??= await load()), []);
    return Loaded ? <Loaded {...props} /> : <Pending error={error} />;
  };
}
