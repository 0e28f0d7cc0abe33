import type { Work } from '../../../model/work.ts';
import { sh } from '../../../model/quote.ts';
import type { Blob } from '../../fields/kind.ts';
import { observeDigest, observeLibrary, observeStat, pathsLibrary, writeLibrary } from './libraries.ts';
import type { Attributes, WriteOptions } from '../../fields/path-fields.ts';
import { contentPreview } from './preview.ts';
import { shellAction } from '../../commands/user-shell.ts';

export interface WholeFile extends Attributes, WriteOptions {
  readonly path: string;
  /** Without it the file only has to exist, and starts empty. */
  readonly content?: Blob;
  /** False keeps whatever content the file has. */
  readonly overwrite?: boolean;
  /** False replaces a link at the path. */
  readonly follow?: boolean;
  /** False fails where the file is missing. */
  readonly create?: boolean;
}

/** The work of keeping a whole file. */
export function fileWork(file: WholeFile): Work {
  const { path, content, follow = true } = file;
  const enforced = file.overwrite === false ? undefined : content;
  const sameContent = enforced && sh`has_digest "$digest" ${enforced.digest}`;
  const usable = sameContent ?? sh`[ -f ${path} ]`;
  const keep = follow ? usable : sh`[ ! -L ${path} ] && ` + usable;
  const compare = enforced && sh`check_digest ${path} "$digest" ${enforced.digest} 'content differs'`;
  const checks = [...(compare ? [compare] : []), checkAttributes(file)];
  const check = sh`if check_regular ${path}; then ` + `${checks.join('; ')}; fi`;
  const write =
    file.create === false
      ? sh`resolve_path ${path}; fail_unchanged ${`there is no file ${path}, and "create: false" does not make one`}`
      : sh`write_file ${path} ${attributeWords(file)} ${content ? 'receive' : 'true'}`;
  const replacesLink = sh`if [ -L ${path} ]; then ! check_parent ${path} || drift 'is a link, wanted a file'; else `;
  const settings = writeSettings(file) + (follow ? '' : 'write_replace_link=1; ');
  return {
    libraries: [writeLibrary],
    observe: { ...statIfNeeded(path, file), ...(enforced && { digest: observeDigest(path, enforced.size) }) },
    check: follow ? check : `${replacesLink}${check}; fi`,
    action: `if ${keep}; then ${sh`set_attributes ${path} ${attributeWords(file)}`}; else ${settings}${write}; fi`,
    isolate: file.validate && 'action',
    content: content && { wanted: `! { ${keep}; }`, open: () => content },
    preview: enforced && contentPreview(path, enforced, follow),
  };
}

/** The work of removing a file or a link. */
export function removeFileWork(path: string): Work {
  return {
    libraries: [observeLibrary, pathsLibrary],
    check: sh`check_absent ${path}`,
    action: sh`remove_file ${path}`,
  };
}

export function attributeWords({ owner, group, mode }: Attributes): (string | undefined)[] {
  return [owner, group, mode];
}

/** The observation that `checkAttributes` reads. */
export function statIfNeeded(path: string, attributes: Attributes): Work['observe'] {
  return attributeWords(attributes).some(Boolean) ? { stat: observeStat(path) } : {};
}

export function checkAttributes(attributes: Attributes): string {
  const words = attributeWords(attributes);
  return words.some(Boolean) ? sh`check_attributes "$stat" ${words}` : ':';
}

/** Shell that sets the options of `write_file`. */
export function writeSettings({ validate, backup }: WriteOptions): string {
  const validator = validate && shellAction(withFileName(validate.code));
  return (validator ? sh`write_validate=${validator}; ` : '') + (backup ? 'write_backup=1; ' : '');
}

function withFileName(code: string): string {
  return code.replace(/%%?s/g, (found) => (found === '%%s' ? '%s' : '@URK_FILE@'));
}
