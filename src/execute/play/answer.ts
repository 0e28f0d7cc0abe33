import { cachedCommands, type NumberedTask } from '../program/numbering.ts';
import { QUESTIONS, type Question } from '../protocol.ts';
import { set } from '../requests.ts';
import { protocolError } from '../runner/frames.ts';
import { isGuarded } from '../state/stored.ts';
import { commandById, explainerOf, stepById, type Exchange, type PlayState } from './context.ts';
import { remoteAct, remoteCheck } from './delegate.ts';
import { refuseUnadoptable, renderStep } from './render.ts';
import { holdContents } from './transfer.ts';

type Reply = (exchange: Exchange, id: string, status: string) => string | Promise<string>;

const replies: Readonly<Record<Question, Reply>> = {
  content: ({ foreseen }) => holdContents(foreseen.splice(0)),
  contested: ({ play }) => refuseClash(play),
  adoptable: ({ play }) => refuseUnadoptable(play),
  step: (exchange, id) => renderStep(exchange, stepById(exchange.play, id)),
  collected: (exchange, _id, status) => collected(exchange, status),
  'remote-check': (exchange, id) => remoteCheck(exchange, commandById(exchange.play, id)),
  'remote-act': (exchange, id) => remoteAct(exchange, commandById(exchange.play, id)),
};

/** The runner waits for code that only the controller can give. Each of these is one round trip. */
export async function answer(exchange: Exchange, text: string): Promise<void> {
  const [word, id = '', status = ''] = text.split(' ');
  const question = QUESTIONS.find((known) => known === word);
  if (!question) throw protocolError('a question that urk does not know');
  exchange.runner.answer(await replies[question](exchange, id, status));
}

export function clashMessage(task: string, source: string): string {
  return (
    `this host has a task "${task}" from ${source}, and this run would overwrite its cache. ` +
    'Give one of the playbooks a `namespace`, or pass --take-over if the task has only moved to another file or project.'
  );
}

/** Stops before any change, where the markers already show that another playbook's task would break. */
function refuseClash(play: PlayState): string {
  const clashes = ([owner]: [NumberedTask, string]): boolean => {
    const { stored } = explainerOf(play, owner);
    const breaking = cachedCommands(owner).filter(({ step }) => !isGuarded(step));
    return !owner.task.handler && breaking.some(({ step }) => stored?.steps.get(step.hash)?.state !== 'done');
  };
  const clash = [...play.foreign].find(clashes);
  if (!clash) return ':';
  play.error = clashMessage(clash[0].task.name, clash[1]);
  return set('halt', 'trouble');
}

async function collected({ received }: Exchange, status: string): Promise<string> {
  const problem = await received.collected;
  if (status !== '0' || problem === undefined) return ':';
  received.message = problem;
  return set('status', 125);
}
