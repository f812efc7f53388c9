using Glo.Model;
using Glo.UpperSeam;

namespace Glo.Api;

/// <summary>Runs the steps of one migration.</summary>
internal sealed class StepRunner(Migration migration, MigrationInput input, GloSession session)
{
    /// <summary>The objects that earlier migrations have made, and of which a step has read a member that is gone.</summary>
    private readonly List<(OldValue Object, GloException Failure)> _passedOver = [];

    public void Run(StepTargets targets, ProgressMeter meter)
    {
        var steps = migration.Steps.ConvertAll(step => (Step: step, Ids: targets.Of(step)));
        meter.Begin(migration.Name, steps.Sum(step => (long)step.Ids.Count));
        foreach (var (step, ids) in steps)
        {
            int passedOverBefore = _passedOver.Count;
            foreach (var batch in ids.GroupBy(id => id.ClassId).SelectMany(ofClass => ofClass.Chunk(IRecordStream.Batch)))
            {
                input.Load(batch).ForEach(old => Visit(step, old));
                meter.Advance(batch.Length);
            }

            // A visit that was given up halfway may have made some of the edits.
            if (_passedOver.Count > passedOverBefore && session.HasChanges)
            {
                throw _passedOver[passedOverBefore].Failure;
            }

            SaveOtherEdits();
        }
    }

    /// <summary>
    /// An object that an earlier migration made with the program's members can skip a migration that only fills new members.
    /// If the migration also changes old ones, the right result for the skipped object is unknown, so this throws.
    /// </summary>
    public void EnsureNoneWasMissed(Func<StoredState> openResult)
    {
        if (_passedOver.Count == 0)
        {
            return;
        }

        using var result = openResult();
        foreach (var (old, failure) in _passedOver.DistinctBy(each => each.Object.Current!.Type))
        {
            var type = old.Current!.Type;
            var changed = MigrationInput.ChangedMembers((ClassSchema)result.Schema.Counterpart(type)!, input.Current!, result);
            if (type.Members.Any(member => !old.IsNew(member) && changed.Any(other => other.Id == member.Id)))
            {
                throw failure;
            }
        }
    }

    private void Visit(MigrationStep step, OldValue value)
    {
        var old = new GenericObject(value);
        bool mayPassOver = step.Type is not null && value.IsInNewForm;
        try
        {
            using var attempt = mayPassOver ? session.BeginTransaction() : null;
            step.Visit(old, session);
            attempt?.Commit();
        }
        catch (UnknownValueException exception) when (mayPassOver)
        {
            _passedOver.Add((value, Failure(old, exception)));
        }
        catch (Exception exception) when (exception is not OperationCanceledException)
        {
            throw Failure(old, exception);
        }
    }

    /// <summary>A migration runs once, so an edit that a step made to another object would otherwise be gone for good.</summary>
    private void SaveOtherEdits()
    {
        try
        {
            session.SaveChanges();
        }
        catch (GloException exception)
        {
            throw new GloException(
                $"Migration '{migration.Name}' failed, and nothing was changed: {exception.Message}", exception);
        }
    }

    private GloException Failure(GenericObject old, Exception cause) =>
        new($"Migration '{migration.Name}' failed at {old}, and nothing was changed: {cause.Message}", cause);
}
