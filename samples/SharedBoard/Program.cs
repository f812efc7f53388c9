using SharedBoard;

if (args is not [var name, .. { Length: <= 1 } ini])
{
    Console.Error.WriteLine("Usage: SharedBoard YOUR-NAME [DB.ini]");
    return 2;
}

try
{
    using var db = GloIni.Open(SharedBoardObjCreator.Instance, ini.FirstOrDefault());
    using var news = new News(db, name);
    using var board = new Board(db, name);
    board.Show();
    Console.WriteLine(Board.Help);
    while (Console.ReadLine()?.Trim() is { } line and not "quit")
    {
        board.Run(line);
    }

    return 0;
}
catch (GloException exception)
{
    Screen.Print(exception.Message);
    return 1;
}
