import { placeText, type Problem } from '../../model/problem.ts';
import { hideDerived } from '../scope/redact.ts';
import { claimsIn, joinFootprints, type Declaration, type Footprint } from './footprint.ts';
import { canonicalJson } from '../../spec/canonical-json.ts';
import type { Claim } from '../../model/task.ts';
import { foldersAbove } from '../../model/identity.ts';

/** One identity's declarations. Each attribute keeps its first value, so a new one is compared with few others. */
interface Thing {
  readonly attributes: Map<string, { readonly value: string; readonly by: Declaration }>;
  /** The first of each kind that compares its steps itself, for each part. */
  readonly judged: Map<string, Declaration>;
  /** For a path: what is claimed under it. */
  readonly below: Claim[];
  /** What must exist under this path. */
  readonly contents: Declaration[];
  /** The first declaration of this path that restricts what may lie under it. */
  restricting?: Declaration;
  /** A step manages it, so a purge above it leaves it alone with all that it holds. */
  claimed?: boolean;
  purged?: boolean;
}

/** All that a play declares, as it becomes known. */
export class Declarations {
  private readonly things = new Map<string, Thing>();
  private readonly known = new Map<string, Claim[]>();

  /** Returns how they contradict earlier ones. */
  add(footprint: Footprint): Problem[] {
    const { declarations, spared } = footprint;
    for (const claim of [...declarations.map((one) => one.claim), ...spared]) {
      this.thing(claim.identity).claimed = true;
      for (const folder of foldersAbove(claim.identity)) this.thing(folder).below.push(claim);
    }
    for (const { identity } of claimsIn(footprint).filter(isPurge)) this.thing(identity).purged = true;
    return declarations.flatMap((next) => {
      if (next.notKnown) return [];
      const [shape = ''] = next.claim.identity.split(':', 1);
      if (!this.known.get(shape)?.push(next.claim)) this.known.set(shape, [next.claim]);
      return this.compare(next) ?? this.comparePaths(next) ?? [];
    });
  }

  claimsBelow(path: string): readonly Claim[] {
    return [...this.thing(`path:${path}`).below];
  }

  /** Keeps a path from being purged before its step's turn. */
  spare(identity: string): void {
    this.add({ ...joinFootprints([]), spared: [{ identity, unchecked: true }] });
  }

  /** The folder whose purge would take this path, as far as the claims are known. */
  purgedWith(identity: string): string | undefined {
    const nearest = [identity, ...foldersAbove(identity)].find((one) => this.things.get(one)?.claimed);
    return nearest !== identity && this.things.get(nearest ?? '')?.purged ? nearest : undefined;
  }

  claimsOf(shape: string): readonly Claim[] {
    return [...(this.known.get(shape) ?? [])];
  }

  private compare(next: Declaration): Problem | undefined {
    const { claim, kind } = next;
    const thing = this.thing(claim.identity);
    if (kind.conflict) {
      const key = canonicalJson([kind.name, claim.part]);
      const first = thing.judged.get(key) ?? next;
      thing.judged.set(key, first);
      const why = first === next ? undefined : kind.conflict(first.fields, next.fields);
      const detail = next.sensitive || first.sensitive ? hideDerived(why ?? '', '') : why;
      if (why !== undefined) return conflict(`two steps disagree about ${claim.identity}: ${detail}`, next, first);
    }
    for (const [key, name, value] of attributesOf(claim)) {
      const first = thing.attributes.get(key) ?? { value, by: next };
      thing.attributes.set(key, first);
      if (first.value === value || (kind.conflict && first.by.kind.name === kind.name)) continue;
      const hidden = next.sensitive || first.by.sensitive || !isReadable(value) || !isReadable(first.value);
      const difference = hidden ? `its ${name} differs` : `its ${name} is ${value} here and ${first.value} there`;
      const detail = next.absent === first.by.absent ? difference : 'only one declares it absent';
      return conflict(`two steps disagree about ${claim.identity}: ${detail}`, next, first.by);
    }
    return undefined;
  }

  /** Compares a path with the folders above it, and with what lies under it. */
  private comparePaths(next: Declaration): Problem | undefined {
    const { identity, whole, inside } = next.claim;
    const thing = this.thing(identity);
    const present = !next.absent && next.fields.state !== 'absent';
    const restricts = next.absent || inside !== undefined || (present && whole?.type === 'file');
    if (restricts && !thing.restricting) {
      thing.restricting = next;
      for (const inner of thing.contents) {
        const why = misfit(inner, next);
        if (why) return conflict(why, next, inner);
      }
    }
    for (const folder of present ? foldersAbove(identity) : []) {
      const { contents, restricting } = this.thing(folder);
      contents.push(next);
      const why = restricting && misfit(next, restricting);
      if (why) return conflict(why, next, restricting);
    }
    return undefined;
  }

  private thing(identity: string): Thing {
    const thing = this.things.get(identity) ?? { attributes: new Map(), judged: new Map(), below: [], contents: [] };
    this.things.set(identity, thing);
    return thing;
  }
}

export function isPurge({ attributes }: Claim): boolean {
  return attributes?.purged !== undefined;
}

/** Why `inner` cannot lie under `outer`, if it cannot. */
function misfit({ claim: inner }: Declaration, { claim: outer, absent }: Declaration): string | undefined {
  const where = `${inner.identity} lies in ${outer.identity}`;
  if (absent) return `${where}, which is declared absent`;
  if (!outer.inside) return `${where}, which is declared as a file`;
  const [name] =
    Object.entries(outer.inside).find(
      ([key, value]) => value !== undefined && (inner.whole?.[key] ?? value) !== value,
    ) ?? [];
  return name && `${where}, which gives another ${name} to everything in it`;
}

function attributesOf({ part, attributes = {}, whole = {} }: Claim): [key: string, name: string, value: string][] {
  const given = (values: NonNullable<Claim['whole']>, scope: string): [string, string, string][] =>
    Object.entries(values).flatMap(([name, value]) =>
      value === undefined ? [] : [[`${name}\0${scope}`, name, value]],
    );
  return [...given(whole, 'whole'), ...given(attributes, part === undefined ? 'all' : `part ${part}`)];
}

/** Not a digest, and not a page of text. */
function isReadable(value: string): boolean {
  return value.length < 60 && !value.includes('\n') && !value.startsWith('sha256 ');
}

function conflict(message: string, next: Declaration, first: Declaration): Problem {
  const looped = placeText(first.place) === placeText(next.place);
  const suggestion = looped
    ? 'This one step runs more than once, through a loop or a template that is used twice.'
    : 'Make the two agree. For something that a later step replaces or removes, write "rerun: on_change".';
  const related = [...next.trail, { message: 'the other declaration', place: first.place }, ...first.trail];
  return { rule: 'conflict', severity: 'error', message, place: next.place, suggestion, related };
}
