import type { HostView } from '../compile/play.ts';
import { specError, type Place, type Problem } from '../model/problem.ts';
import { didYouMean } from '../spec/suggest.ts';
import { parseAddress } from '../targets/address.ts';
import type { Inventory } from './inventory/index.ts';
import { patternTerms } from './inventory/pattern-terms.ts';
import { matchPattern, unmatchedTerms } from './inventory/pattern.ts';
import { newFleetHost, type FleetHost } from './fleet-host.ts';

/** Every host that a run knows of: the inventory's, and those named by their address. */
export class HostRegistry {
  readonly hosts = new Map<string, FleetHost>();
  readonly groups = new Map<string, HostView[]>();
  private readonly addressed = new Map<string, FleetHost>();
  /** By the address as it was written. */
  private readonly labels = new Map<string, string>();

  constructor(
    private readonly inventory: Inventory,
    private readonly warnings: Problem[],
  ) {
    for (const [name, listed] of inventory.hosts) this.hosts.set(name, newFleetHost(name, listed));
    for (const [group, names] of inventory.groups) {
      this.groups.set(
        group,
        names.flatMap((name) => this.hosts.get(name)?.view ?? []),
      );
    }
  }

  /** The hosts of a list of patterns and addresses. `place` is where a playbook gives them; `--host` has none. */
  async select(patterns: readonly string[], place?: Place): Promise<FleetHost[]> {
    const terms = patterns.flatMap((pattern) => patternTerms(pattern));
    const addresses = terms.filter(
      (term) => this.inventory.unmatched(term).length > 0 && !/^[!&~]|[*?]|[^@]\[[\d:-]+\]$/.test(term),
    );
    const wanted = new Map(addresses.map((term) => [addressKey(term), term]));
    const uses = new Map<string, number>();
    for (const spelling of [...wanted.values()].flatMap(spellingsOf)) uses.set(spelling, (uses.get(spelling) ?? 0) + 1);
    for (const [key, term] of wanted) {
      const host = this.addressed.get(key) ?? (await this.add(term, (spelling) => uses.get(spelling) === 1, place));
      this.addressed.set(key, host);
    }
    for (const term of addresses) this.labels.set(term, this.addressed.get(addressKey(term))?.label ?? term);
    return this.match(terms, (name) => this.labels.get(name), place);
  }

  /** The one host that a step's `delegate` names. */
  async one(name: string): Promise<FleetHost> {
    const [host, ...others] = await this.select([name]);
    if (host && others.length === 0) return host;
    const suggestion = `For the first host of a group, write ${name}[0].`;
    throw specError('delegate', `"${name}" is ${others.length + (host ? 1 : 0)} hosts, not one`, undefined, suggestion);
  }

  /** Whether `--limit` lets a host take part. */
  limit(pattern: string | undefined): (host: FleetHost) => boolean {
    if (pattern === undefined) return () => true;
    const allowed = new Set(
      this.match(patternTerms(pattern), (name) => (this.hosts.has(name) ? name : this.labels.get(name))),
    );
    return (host) => allowed.has(host);
  }

  /** Its label is the shortest spelling that tells it from the others. */
  private async add(term: string, isOwn: (spelling: string) => boolean, place?: Place): Promise<FleetHost> {
    const address = parseAddress(term);
    const listed = this.inventory.hosts.get(address.host);
    if (!listed) this.refuseTypo(term, place);
    let label = spellingsOf(term).find((spelling) => isOwn(spelling) && !this.hosts.has(spelling)) ?? term;
    for (let count = 2; this.hosts.has(label); count++) label = `${term}#${count}`;
    const host = newFleetHost(label, listed ?? (await this.inventory.hostWithKeys(address.host)), address);
    this.hosts.set(label, host);
    if (this.inventory.hosts.size === 0) this.groups.get('all')?.push(host.view);
    return host;
  }

  /** Beside an inventory, a bare word that it lacks is more likely a slip than an ssh alias. */
  private refuseTypo(term: string, place: Place | undefined): void {
    if (this.inventory.hosts.size === 0 || term === 'local' || /[@.:]/.test(term) || !place) return;
    const suggestion = didYouMean(term, [...this.inventory.groups.keys(), ...this.inventory.hosts.keys()]);
    const message = `the inventory has no host or group "${term}"`;
    throw specError('unknown-host', message, place, suggestion ?? 'For a host outside the inventory, use --host.');
  }

  private match(terms: readonly string[], labelOf: (name: string) => string | undefined, place?: Place): FleetHost[] {
    const pattern = terms.map((term) => term.replace(/[^!&].*/, (name) => labelOf(name) ?? name)).join(',');
    const names = { hosts: this.hosts, groups: this.inventory.groups };
    for (const term of unmatchedTerms(pattern, names)) {
      const suggestion = didYouMean(term.replace(/^[!&]/, ''), [...names.groups.keys(), ...names.hosts.keys()]);
      const message = `"${term}" matches no host or group`;
      this.warnings.push({ rule: 'unknown-host', severity: 'warning', message, place, suggestion });
    }
    return matchPattern(pattern, names).flatMap((label) => this.hosts.get(label) ?? []);
  }
}

function addressKey(term: string): string {
  const { user, host, port } = parseAddress(term);
  return JSON.stringify([user, host, port]);
}

function spellingsOf(term: string): string[] {
  return [...new Set([parseAddress(term).host, term.slice(term.lastIndexOf('@') + 1), term])];
}
