// The package's exports map hides its own types. This is the part of it that we use.

declare module 'threads' {
  export function spawn<Api>(worker: object, options: { timeout: number }): Promise<Api>;
  export interface WorkerPool<Member> {
    queue<Result>(task: (member: Member) => Promise<Result>): PromiseLike<Result>;
  }
  export function Pool<Member>(create: () => Promise<Member>, size: number): WorkerPool<Member>;
}

declare module 'threads/worker' {
  export function expose(api: object): void;
}
