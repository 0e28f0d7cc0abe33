import type { Library, Observation } from '../../../model/work.ts';
import attributesSource from './attributes.sh';
import extendedSource from './extended.sh';
import inheritSource from './inherit.sh';
import mergeSource from './merge.sh';
import observeSource from './observe.sh';
import pathsSource from './paths.sh';
import resolveSource from './resolve.sh';
import writeSource from './write.sh';

/** Hashing a smaller file costs less than asking for its size first. */
const LARGE_BYTES = 1024 * 1024;

export const resolveLibrary: Library = { name: 'resolve', source: resolveSource };
const attributesLibrary: Library = { name: 'attributes', source: attributesSource, needs: [resolveLibrary] };
const extendedLibrary: Library = { name: 'extended', source: extendedSource, needs: [attributesLibrary] };
export const observeLibrary: Library = { name: 'observe', source: observeSource, needs: [attributesLibrary] };
export const pathsLibrary: Library = { name: 'paths', source: pathsSource, needs: [extendedLibrary] };
export const writeLibrary: Library = { name: 'write', source: writeSource, needs: [observeLibrary, pathsLibrary] };
const inheritLibrary: Library = { name: 'inherit', source: inheritSource, needs: [pathsLibrary] };
export const mergeLibrary: Library = { name: 'merge', source: mergeSource, needs: [inheritLibrary] };

const statObserver = { function: 'stat_paths', library: observeLibrary };
const digestObserver = { function: 'digest_paths', library: observeLibrary };
const sizedDigestObserver = { function: 'digest_sized_paths', library: observeLibrary };
const linkObserver = { function: 'link_targets', library: observeLibrary };

/** For `check_attributes`. Empty if the path leads to nothing. */
export function observeStat(path: string): Observation {
  return { observer: statObserver, key: path, about: path };
}

/** For `has_digest`. Empty if the path leads to no regular file, or to one that cannot have the wanted size. */
export function observeDigest(path: string, wantedSize = 0): Observation {
  if (wantedSize < LARGE_BYTES) return { observer: digestObserver, key: path, about: path };
  return { observer: sizedDigestObserver, key: `${wantedSize}:${path}`, about: path };
}

/** The text of a symbolic link. Empty for anything else. */
export function observeLink(path: string): Observation {
  return { observer: linkObserver, key: path, about: path };
}
