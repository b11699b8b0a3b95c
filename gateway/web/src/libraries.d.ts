declare module "*.css" {
  const text: string;
  export default text;
}

declare module "cm-chessboard/src/Chessboard.js" {
  export class Chessboard {
    constructor(element: HTMLElement, options: object);
    setPosition(fen: string, animated: boolean): Promise<void>;
    destroy(): void;
  }
}
