import type { ParamInfo } from '../../compile/play.ts';
import { loadPlaybook } from '../../compile/playbook.ts';
import { safeLine } from '../../report/safe-text.ts';
import { SpecError } from '../../model/problem.ts';
import type { Section } from './sections.ts';

/** Help must come even for a playbook that does not load. */
export function parameterSection(spec: string): Section {
  const title = `Parameters of ${safeLine(spec)}`;
  try {
    const rows = loadPlaybook(spec).params.map(parameterRow);
    return { title, rows: rows.length > 0 ? rows : [{ term: 'none', text: '' }] };
  } catch (error) {
    if (!(error instanceof SpecError)) throw error;
    return { title, rows: [{ term: 'unknown', text: safeLine(error.message.split('\n')[0] ?? '') }] };
  }
}

export function parameterRow(param: Omit<ParamInfo, 'place'>): Section['rows'][number] {
  const traits = [
    param.type ?? (!param.choices && 'any type'),
    param.required && 'required',
    param.secret && 'secret',
    param.choices &&
      `one of ${param.choices.map((item) => (typeof item === 'string' ? item : JSON.stringify(item))).join(' | ')}`,
    param.default !== undefined && !param.secret && `default: ${param.default || '""'}`,
    param.from?.env && `from $${param.from.env}`,
  ];
  const text = `${param.description ?? ''} (${traits.filter(Boolean).join(', ')})`;
  return { term: safeLine(param.name), text: safeLine(text.replace(/\s+/g, ' ')) };
}
