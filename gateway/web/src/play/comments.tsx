import type { JSX } from "preact";

import type { Viewer } from "./viewer";

/** What the record says of the position on the board, and what the person has written there. */
export function Comments({ viewer, editing }: { viewer: Viewer; editing: boolean }): JSX.Element {
  const { comment, facts, note } = viewer.nodes[viewer.ply]!;
  const tags = (viewer.ply === 0 ? viewer.tree.record?.tags : undefined) ?? [];
  return (
    <div class="comments">
      {facts.length > 0 && <small>{facts.join(" · ")}</small>}
      {comment && <p class="comment">{comment}</p>}
      {editing ? (
        <textarea
          key={viewer.nodes
            .slice(0, viewer.ply + 1)
            .map(({ key }) => key)
            .join()}
          aria-label="Your note on this position"
          placeholder="Your note on this position"
          defaultValue={note}
          onInput={(event) => viewer.setNote(event.currentTarget.value)}
        />
      ) : (
        note && <p class="comment own">{note}</p>
      )}
      {tags.length > 0 && (
        <dl class="tags">
          {tags.map(({ name, value }, i) => (
            <div key={i}>
              <dt>{name}</dt>
              <dd>{value}</dd>
            </div>
          ))}
        </dl>
      )}
    </div>
  );
}
