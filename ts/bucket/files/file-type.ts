import { posix } from 'node:path';

export interface IFileTypeResult {
  readonly ext: string;
  readonly mime: string;
}

/** As many as `file-type` asks for. */
export const SAMPLE_BYTES = 4100;

const OFFICE = 'application/vnd.openxmlformats-officedocument';

/** Common types that `mrmime` leaves out, as it has no `vnd.` and `x-` ones. */
const VENDOR_TYPES = new Map([
  ['.7z', 'application/x-7z-compressed'],
  ['.apk', 'application/vnd.android.package-archive'],
  ['.avi', 'video/x-msvideo'],
  ['.bz2', 'application/x-bzip2'],
  ['.docx', `${OFFICE}.wordprocessingml.document`],
  ['.flac', 'audio/x-flac'],
  ['.ico', 'image/vnd.microsoft.icon'],
  ['.mkv', 'video/x-matroska'],
  ['.odp', 'application/vnd.oasis.opendocument.presentation'],
  ['.ods', 'application/vnd.oasis.opendocument.spreadsheet'],
  ['.odt', 'application/vnd.oasis.opendocument.text'],
  ['.ppt', 'application/vnd.ms-powerpoint'],
  ['.pptx', `${OFFICE}.presentationml.presentation`],
  ['.psd', 'image/vnd.adobe.photoshop'],
  ['.rar', 'application/vnd.rar'],
  ['.sh', 'application/x-sh'],
  ['.tar', 'application/x-tar'],
  ['.xls', 'application/vnd.ms-excel'],
  ['.xlsx', `${OFFICE}.spreadsheetml.sheet`],
  ['.xz', 'application/x-xz'],
]);

/** `ext` has its dot. An unknown `mime` is null despite its type, both as in the published package. */
export async function typeByName(name: string): Promise<IFileTypeResult> {
  const { lookup } = await import('mrmime');
  const ext = posix.extname(name);
  const mime: unknown = VENDOR_TYPES.get(ext.toLowerCase()) ?? lookup(ext);
  return { mime: (typeof mime === 'string' ? mime : null) as string, ext };
}

/** `ext` has no dot. Undefined for bytes without a known signature, such as plain text. */
export async function typeByBytes(sample: Uint8Array): Promise<IFileTypeResult | undefined> {
  const { fileTypeFromBuffer } = await import('file-type');
  return fileTypeFromBuffer(sample);
}
