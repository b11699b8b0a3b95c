/** Where a second click means a second action. */
const REPEATING = ".stepper, .cells, .fold, .actions [aria-label=Undo]";

/**
 * Makes a double click on a button one action. Otherwise its second click would also press
 * whatever the first has put under the pointer.
 */
export function ignoreSecondClicks(): void {
  let mayRepeat = false;
  const listener = (event: MouseEvent): void => {
    const button = (event.target as Element).closest("button");
    const repeats = !!button?.closest(REPEATING);
    if (event.detail <= 1) mayRepeat = repeats;
    if (event.detail <= 1 || !button || (mayRepeat && repeats)) return;
    event.preventDefault();
    event.stopPropagation();
  };
  addEventListener("click", listener, { capture: true });
}
