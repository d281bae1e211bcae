/** What `tstest init` does about one file. All steps are planned before any is taken. */
export interface Step {
  /** Relative to the project, with forward slashes. */
  file: string;
  action: 'created' | 'updated' | 'kept';
  detail: string;
  /** The whole new file, unless it is kept. */
  content?: string | Uint8Array;
}
