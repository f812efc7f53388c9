using Glo.Model;

namespace Glo.Engine;

/// <summary>
/// Tests batches. If a row makes a value fail, the batch is tested again one row at a time, since C# would not come to that row
/// if an earlier one answers the question.
/// </summary>
internal sealed class Filter(TestNode test)
{
    /// <summary>The rows of a failed batch that are still to be tested.</summary>
    public Batch Untested { get; set; }

    public async ValueTask<Batch> RunAsync(Batch batch, Call call)
    {
        try
        {
            return await test.FilterAsync(batch, call).ConfigureAwait(false);
        }
        catch (Exception exception) when (batch.Count > 1 && Faults.Of(exception) != Fault.None)
        {
            Untested = batch;
            return batch with { Rows = default };
        }
    }

    public ValueTask<Batch> RunOnNextUntestedAsync(Call call)
    {
        var next = Untested with { Rows = Untested.Rows[..1] };
        Untested = Untested with { Rows = Untested.Rows[1..] };
        return test.FilterAsync(next, call);
    }
}
