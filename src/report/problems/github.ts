import { placeText, type Problem } from '../../model/problem.ts';
import { repositoryPath } from './repository-path.ts';

/** Workflow commands, which GitHub Actions shows as annotations on the lines of a pull request. */
export function problemsAsGithub(problems: readonly Problem[]): string {
  return problems.map(annotation).join('');
}

function annotation({ severity, rule, message, place, suggestion, related = [] }: Problem): string {
  const file = place && (repositoryPath(place.file) ?? place.file);
  const where = file ? `file=${escape(file, /[%:,\p{Cc}]/gu)},line=${place.line},col=${place.column},` : '';
  const lines = [message, ...related.map((other) => `${placeText(other.place)}: ${other.message}`), suggestion ?? ''];
  return `::${severity} ${where}title=${rule}::${escape(lines.join('\n').trimEnd(), /[%\p{Cc}]/gu)}\n`;
}

/** A line break in a spec's text must not start a workflow command of its own. */
function escape(text: string, special: RegExp): string {
  return text.replace(special, (character) => encodeURIComponent(character));
}
