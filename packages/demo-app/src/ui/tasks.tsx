import './tasks.css';
import { signal, type Signal } from '@preact/signals';
import type { Progress, TaskOptions } from 'offshoot';
import type { VNode } from 'preact';
import { Button } from './button.tsx';
import { isCancellation, toast } from './toasts.tsx';

interface Task {
  id: number;
  title: string;
  progress: Signal<Progress | undefined>;
  controller: AbortController;
}

const tasks = signal<Task[]>([]);
let lastTaskId = 0;

/** Runs long work with a progress bar and a cancel button. Rejects if it is cancelled. */
export async function runTask<T>(
  title: string,
  work: (options: Required<TaskOptions>) => Promise<T>,
): Promise<T> {
  const progress = signal<Progress>();
  const task = { id: ++lastTaskId, title, progress, controller: new AbortController() };
  tasks.value = [...tasks.value, task];
  try {
    return await work({
      signal: task.controller.signal,
      onProgress: (latest) => (progress.value = latest),
    });
  } catch (error) {
    if (isCancellation(error)) toast(`Cancelled: ${title}`);
    throw error;
  } finally {
    tasks.value = tasks.value.filter((other) => other !== task);
  }
}

function TaskRow({ task }: { task: Task }): VNode {
  const progress = task.progress.value;
  const share = progress?.total ? Math.min(1, progress.done / progress.total) : undefined;
  return (
    <div class="task" role="group" aria-label={task.title}>
      <strong class="truncate">{task.title}</strong>
      <Button onClick={() => task.controller.abort()}>Cancel</Button>
      <span class="muted truncate">
        {progress?.phase ?? 'Starting'}
        {share !== undefined && ` · ${Math.floor(share * 100)}%`}
      </span>
      <progress aria-label={task.title} value={share ?? 0} />
    </div>
  );
}

export function Tasks(): VNode {
  return (
    <div class="tasks">
      {tasks.value.map((task) => (
        <TaskRow key={task.id} task={task} />
      ))}
    </div>
  );
}
