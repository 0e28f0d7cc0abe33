import type { Kind } from '../kinds/fields/kind.ts';
import { child } from '../spec/node-value.ts';
import type { Node } from '../spec/node.ts';
import { compilePlay } from './compile-play.ts';
import { writtenText } from './load/nodes.ts';
import { describeParams } from './load/params.ts';
import { Sources } from './load/sources.ts';
import { readSpec, type WrittenPlay } from './load/spec.ts';
import type { Play, LoadedPlaybook } from './play.ts';
import { Problems } from '../model/problems.ts';
import { playSettings } from './settings.ts';

export interface PlaybookLoading {
  /** Kinds of step beside the built-in ones. */
  readonly kinds?: readonly Kind[];
}

/** Reads a playbook and all that it uses, once for all hosts. Throws a `SpecError` with every problem that it finds. */
export function loadPlaybook(file: string, options: PlaybookLoading = {}): LoadedPlaybook {
  const [sources, problems] = [new Sources(), new Problems()];
  return playbook(sources.document(file, problems), options, sources, problems);
}

/** Local paths are taken from the file in each node's place. */
export function playbookFromNode(root: Node, options: PlaybookLoading = {}): LoadedPlaybook {
  return playbook(root, options, new Sources(), new Problems());
}

function playbook(root: Node, options: PlaybookLoading, sources: Sources, problems: Problems): LoadedPlaybook {
  const { plays } = readSpec(root, options.kinds ?? [], sources, problems);
  problems.throwErrors();
  const warnings = problems.list('warning');
  return {
    file: root.place.file,
    description: writtenText(child(root, 'description')),
    params: describeParams(new Map(plays.flatMap(({ template }) => [...template.params]))),
    plays: plays.map(play),
    warnings,
    texts: () => sources.allTexts(),
    withFreshFiles: () => ({ ...playbook(root, options, sources.withSpecsOnly(), new Problems()), warnings }),
    freezeFiles: () => sources.reads.freeze(),
  };
}

function play(written: WrittenPlay): Play {
  return {
    name: writtenText(child(written.node, 'name')),
    place: written.node.place,
    settings: (inputs) => playSettings(written, inputs),
    compile: (context) => compilePlay(written, context),
  };
}
