using Glo;
using Glo.Writer;

// Works on a folder, a server or PostgreSQL until it is killed. It gives up after a minute.
var options =
    new GloOptions { CacheSize = 256 * 1024, ConnectionTimeout = TimeSpan.FromSeconds(args is [_, "transfer"] ? 4 : 30) };
using var db =
    args[0].StartsWith("http", StringComparison.Ordinal) ? GloClient.Connect(args[0], JournalObjCreator.Instance, options)
    : args[0].Contains('=', StringComparison.Ordinal) ? GloPostgres.Connect(args[0], JournalObjCreator.Instance, options)
    : GloDatabase.Open(args[0], JournalObjCreator.Instance, options);
if (args is [_, "blocking"])
{
    BlockingCrowd.Serve(db);
    Console.WriteLine("served");
    return;
}

if (args is [_, "crowd"])
{
    Crowd.ServeAsync(db).GetAwaiter().GetResult();
    Console.WriteLine("served");

    // It keeps its connections until the others have been served too.
    Console.ReadLine();
    return;
}

using var session = db.OpenSession($"writer {Environment.ProcessId}");
using var deadline = new CancellationTokenSource(TimeSpan.FromMinutes(1));
Action<GloSession> step = args.ElementAtOrDefault(1) == "transfer" ? Work.Transfer : Work.AddBatch;
while (!deadline.IsCancellationRequested)
{
    step(session);
}
