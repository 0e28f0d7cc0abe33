import { join } from 'node:path';
import { safeLine } from '../../report/safe-text.ts';
import { wrap } from '../../report/width.ts';
import { plural } from '../../report/words.ts';
import { writeFile } from '../session/files.ts';
import { stdout } from '../session/streams.ts';
import { pathText, type Route } from '../syntax/route.ts';
import { usageLine } from '../syntax/usage-line.ts';
import { version } from '../session/version.ts';
import { environment, exitCodes, routeSections, type Section } from './sections.ts';

type Path = readonly Route[];

export function writeManPages(top: Path, directory: string): number {
  const paths = pathsFrom(top);
  for (const path of paths) writeFile(join(directory, `${pageName(path)}.1`), page(path), { replace: true });
  stdout.write(`wrote ${plural(paths.length, 'page')} to ${safeLine(directory)}\n`);
  return 0;
}

function pathsFrom(path: Path): Path[] {
  return [path, ...(path.at(-1)?.routes.flatMap((route) => pathsFrom([...path, route])) ?? [])];
}

function page(path: Path): string {
  const route = path.at(-1);
  if (!route) return '';
  const parents = path.slice(1).map((_, depth) => path.slice(0, depth + 1));
  const related = [...parents, ...route.routes.map((child) => [...path, child])].map(pageName).toSorted();
  const paragraphs = [`${route.summary}.`, ...(route.description?.split('\n\n') ?? [])];
  const lines = [
    `.TH ${pageName(path).toUpperCase()} 1 ${pageDate()} "urk ${version}" "urk manual"`,
    '.SH NAME',
    ...textLines(`${pageName(path)} - ${route.summary.replace(/^./, (letter) => letter.toLowerCase())}`),
    '.SH SYNOPSIS',
    `.B ${pathText(path)}`,
    roff(usageLine(path).slice(pathText(path).length + 1)),
    '.SH DESCRIPTION',
    ...paragraphs.flatMap((text, index) => [...(index > 0 ? ['.PP'] : []), ...textLines(text)]),
    ...[...routeSections(route), ...(path.length === 1 ? [environment] : []), exitCodes].flatMap(sectionLines),
    '.SH EXAMPLES',
    ...route.examples.flatMap(({ command, description }) => [
      '.TP',
      roff(`${description}:`),
      `\\fB${roff(command)}\\fR`,
    ]),
    '.SH SEE ALSO',
    ...related.map((name, index) => `.BR ${roff(name)} (1)${index < related.length - 1 ? ',' : ''}`),
  ];
  return `${lines.join('\n')}\n`;
}

function sectionLines({ title, rows }: Section): string[] {
  return [
    `.SH ${title.toUpperCase()}`,
    ...rows.flatMap(({ term, text }) => ['.TP', `\\fB${roff(term)}\\fR`, ...textLines(text)]),
  ];
}

function textLines(text: string): string[] {
  return text.split(/(?<=\.) (?=[A-Z])/).flatMap((sentence) => wrap(sentence, 68).map(roff));
}

/** Without these escapes, a copied example would hold typographic dashes and quotes. */
function roff(text: string): string {
  const escapes: Readonly<Record<string, string>> = {
    '\\': '\\e',
    '-': '\\-',
    "'": '\\(aq',
    '`': '\\(ga',
    '~': '\\(ti',
    '^': '\\(ha',
  };
  return text.replace(/[\\\-'`~^]/g, (character) => escapes[character] ?? character).replace(/^\./, '\\&.');
}

function pageName(path: Path): string {
  return pathText(path).replaceAll(' ', '-');
}

/** Distributions set SOURCE_DATE_EPOCH to build the same bytes twice. */
function pageDate(): string {
  const epoch = /^\d{1,11}$/.exec(process.env.SOURCE_DATE_EPOCH ?? '');
  return new Date(epoch ? Number(epoch[0]) * 1000 : Date.now()).toISOString().slice(0, 10);
}
