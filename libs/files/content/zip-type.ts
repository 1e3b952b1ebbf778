export const ZIP_TYPE = 'application/zip';

const OFFICE = 'application/vnd.openxmlformats-officedocument';
const TYPE_BY_FOLDER = new Map([
  ['word', `${OFFICE}.wordprocessingml.document`],
  ['xl', `${OFFICE}.spreadsheetml.sheet`],
  ['ppt', `${OFFICE}.presentationml.presentation`],
]);

const DIRECTORY_ENTRY = Buffer.from('PK\x01\x02', 'latin1');
const NAME_LENGTH_AT = 28;
const NAME_AT = 46;

/**
 * An Office document is a zip, and many programs write the part that says so last, beyond any head. The directory at the
 * end names all the parts. One with macros is another type, and stays a zip.
 */
export function zipType(tail: Buffer): string {
  const names: string[] = [];
  for (let at = -1; (at = tail.indexOf(DIRECTORY_ENTRY, at + 1)) >= 0 && at + NAME_AT < tail.length;) {
    const length = Math.min(tail.readUInt16LE(at + NAME_LENGTH_AT), 200);
    names.push(tail.toString('latin1', at + NAME_AT, at + NAME_AT + length));
  }
  if (!names.includes('[Content_Types].xml') || names.some((name) => name.endsWith('vbaProject.bin'))) return ZIP_TYPE;
  return names.map((name) => TYPE_BY_FOLDER.get(name.split('/')[0] ?? '')).find(Boolean) ?? ZIP_TYPE;
}
