import { fail } from '../shared/errors.js';
import { byId } from './dom.js';

/** A home folder that was dropped by mistake is refused, and not walked to its end. */
const MOST_ENTRIES = 10_000;

async function filesUnder(roots: readonly FileSystemEntry[]): Promise<[string, File][]> {
  const entries = [...roots];
  const files: [string, File][] = [];
  for (const entry of entries) {
    if (entry.isFile) {
      const file = await new Promise<File>((resolve, reject) => (entry as FileSystemFileEntry).file(resolve, reject));
      files.push([entry.fullPath.slice(1), file]);
      continue;
    }
    // A reader gives a folder's entries in batches, and then an empty one.
    const reader = (entry as FileSystemDirectoryEntry).createReader();
    const next = (): Promise<FileSystemEntry[]> =>
      new Promise((resolve, reject) => reader.readEntries(resolve, reject));
    for (let batch = await next(); batch.length > 0; batch = await next()) {
      if (entries.push(...batch) > MOST_ENTRIES) {
        fail('limit-exceeded', `that is more than ${MOST_ENTRIES} files; drop only the model's folder`);
      }
    }
  }
  return files;
}

const byName = (files: FileList | null): [string, File][] => [...(files ?? [])].map((file) => [file.name, file]);

async function droppedFiles({ items, files }: DataTransfer): Promise<Map<string, File>> {
  const entries = [...items].flatMap((item) => item.webkitGetAsEntry() ?? []);
  return new Map(entries.some(({ isDirectory }) => isDirectory) ? await filesUnder(entries) : byName(files));
}

/** Hands on the files, by path, that the user drops on the page or picks with its button. */
export function acceptFiles(onFiles: (files: Promise<Map<string, File>>) => void): void {
  const picker = byId<HTMLInputElement>('files');
  byId('open').onclick = () => picker.click();
  picker.onchange = () => {
    if (picker.files?.length) onFiles(Promise.resolve(new Map(byName(picker.files))));
    // Or else picking the same file again would be no change.
    picker.value = '';
  };

  const hint = byId('drop');
  addEventListener('dragover', (event) => {
    if (!event.dataTransfer?.types.includes('Files')) return;
    event.preventDefault();
    hint.hidden = false;
  });
  addEventListener('dragleave', () => {
    hint.hidden = true;
  });
  addEventListener('drop', (event) => {
    event.preventDefault();
    hint.hidden = true;
    if (event.dataTransfer?.files.length) onFiles(droppedFiles(event.dataTransfer));
  });
}
