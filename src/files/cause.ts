import { getSystemErrorMap } from 'node:util';

/** Why a call to the file system failed, in words. */
export function causeOf(error: unknown): string {
  const { errno = 0, code, syscall } = error as NodeJS.ErrnoException;
  if (code === 'ENOTDIR' || (code === 'EEXIST' && syscall === 'mkdir')) return 'a file stands where a folder is needed';
  return getSystemErrorMap().get(errno)?.[1] ?? `${code}`;
}
