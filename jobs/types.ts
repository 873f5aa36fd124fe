/** One independent piece of work, such as an experiment's cell or a slice. */
export interface Job<Input> {
  /** For people: it appears in progress and in the list of failures. */
  readonly name: string;
  /** Plain JSON (NaN and ±Infinity survive) with all that `run` needs on another machine. Make paths absolute. */
  readonly input: Input;
  /**
   * Everything that affects the result; a saved result is reused only when this and the kind are
   * equal. Default: `input`. Give it to put a matrix's content hash in place of its path.
   */
  readonly identity?: unknown;
  /** Expected time in any unit, for the estimate of the time remaining. Default 1. */
  readonly cost?: number;
}

export interface JobContext {
  /** The executor's `threads`; where that is not set, the cores allocated to the process that runs the job. */
  readonly threads: number;
  readonly signal?: AbortSignal;
  /** Where to write a file too large for the result. Write it atomically, before `run` returns. */
  attachmentPath(extension: string): string;
}

/** What is done to each job. Export it, under any name, from the module that `module` names. */
export interface JobKind<Input, Result> {
  readonly name: string;
  /** `import.meta.url` of the module that exports this object, so that a task on another node can load it. */
  readonly module: string;
  /** Returns plain JSON. A throw fails this job alone; nothing is saved, so the next command tries it again. */
  run(input: Input, context: JobContext): Promise<Result>;
  /** Whether a saved result may stand in for running the job. Default: always. */
  reusable?(result: Result, attachmentPath: JobContext["attachmentPath"], input: Input): Promise<boolean>;
  /** What is wrong with the files of a saved result, if anything. It is asked once before a result is used. */
  damage?(result: Result, attachmentPath: JobContext["attachmentPath"]): Promise<string | undefined>;
}

/** A job with the key that its result is saved under. */
export interface Task<Input = unknown> {
  readonly name: string;
  readonly key: string;
  readonly input: Input;
}

/** The tasks that have no result yet, and where their results go. */
export interface Batch<Input = unknown> {
  readonly kind: JobKind<Input, unknown>;
  readonly directory: string;
  readonly tasks: readonly Task<Input>[];
}

export interface BatchObserver {
  readonly signal?: AbortSignal;
  /** The tasks that are running now. */
  onRunning(tasks: readonly Task[]): void;
  /** Once for each task: when its result is on disk, or with the reason why it never will be. */
  onEnded(task: Task, failure?: string): void;
}

/** Where jobs run: `localExecutor()` or `slurmExecutor()`. */
export interface Executor {
  /** The thread count that was asked for. Absent: each job follows its allocation. */
  readonly threads?: number;
  /** Where the jobs run, unless that is this machine. Work that is timed is kept apart by it. */
  readonly placement?: readonly string[];
  run<Input>(batch: Batch<Input>, observer: BatchObserver): Promise<void>;
}

export type Outcome<Input, Result> =
  | {
      readonly state: "done";
      readonly job: Job<Input>;
      readonly result: Result;
      /** True when an earlier command saved it. */
      readonly reused: boolean;
      attachmentPath(extension: string): string;
    }
  | { readonly state: "failed"; readonly job: Job<Input>; readonly reason: string };

export interface JobsProgress {
  readonly total: number;
  /** With a result, reused ones included. */
  readonly done: number;
  readonly failed: number;
  /** Names of the jobs that are running. */
  readonly running: readonly string[];
  /** Absent until a job of this command has finished. */
  readonly secondsRemaining?: number;
}
