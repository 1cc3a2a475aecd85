// What the API takes as parameters and the reader does not ask about, put as questions.

import { UNITS } from "../common/format.js";

const PREFIX = "option:";

function question(name, ask, choices = [], kind = choices.length ? "choice" : "text") {
  return [
    name,
    { id: PREFIX + name, ask, kind, choices: choices.map(([value, words]) => ({ value, words })) },
  ];
}

const QUESTIONS = new Map([
  question("unit", "In which unit are the readings?", UNITS),
  question("date", "On which date was it read?", [], "date"),
  question("positions", "Which labels does the sheet use?", [
    ["port-starboard", "B1 P T S B2"],
    ["man", "B1 C T E B2"],
    ["lettered", "A B C D E"],
  ]),
  question("partial", "Were only these throws of this engine read?", [["true", "Yes"]]),
  question("overrule", "Should your answer count, and not the file?", [["true", "Yes"]]),
  question("sheet", "Read only the worksheet of this name:"),
  question("encoding", "If letters are garbled, name the encoding, such as cp1251 or gbk:"),
]);

export const ENCODING = QUESTIONS.get("encoding");

/** The reader's own questions about a fault, or else those for the parameters that cure it. */
export function questionsOf({ questions, options }) {
  return questions.length ? questions : options.flatMap((name) => QUESTIONS.get(name) ?? []);
}

export function queryOf(answers) {
  const entries = Object.entries(answers);
  const isOption = ([id]) => id.startsWith(PREFIX);
  return {
    ...Object.fromEntries(
      entries.filter(isOption).map(([id, value]) => [id.slice(PREFIX.length), value]),
    ),
    answers: JSON.stringify(Object.fromEntries(entries.filter((one) => !isOption(one)))),
  };
}
