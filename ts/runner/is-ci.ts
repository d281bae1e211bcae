/** Whether `CI` is set to anything that does not mean no. */
export function isCi({ CI = '' }: NodeJS.ProcessEnv): boolean {
  return !/^(?:|0|false)$/i.test(CI);
}
