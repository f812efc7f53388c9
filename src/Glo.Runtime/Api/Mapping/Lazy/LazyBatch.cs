namespace Glo.Api;

/// <summary>Loads many lazy references and collections in two calls to each session that they belong to.</summary>
internal static class LazyBatch
{
    /// <summary>
    /// Returns the distinct values, with each lazy reference replaced by its target. One that is gone is left out.
    /// </summary>
    public static async ValueTask<List<object>> LoadAsync(List<object> values, Call call)
    {
        var collections = values.OfType<ILazyCollection>().Select(collection => collection.Entries).Distinct().ToList();
        foreach (var ofSession in collections.Where(entries => !entries.AreIdsLoaded).GroupBy(entries => entries.Saved.Loader!))
        {
            await LazyEntries.LoadIdsAsync(ofSession.Key, [.. ofSession], call).ConfigureAwait(false);
        }

        var links = values.OfType<ILazyReference>().Select(reference => reference.Content).OfType<LazyLink>().ToList();
        var wanted = links.Where(link => link.Target is null).Select(link => (link.Loader, link.Id))
            .Concat(collections.SelectMany(
            entries =>
                entries.InMemory.Where(slot => slot.Target is null).Select(slot => (Loader: entries.Saved.Loader!, slot.Id))));
        Dictionary<(ILazyLoader, ObjId), object?> targets = [];
        foreach (var ofSession in wanted.Distinct().GroupBy(each => each.Loader).ToList())
        {
            object?[] loaded = await ofSession.Key.LoadAsync([.. ofSession.Select(each => each.Id)], call).ConfigureAwait(false);
            foreach (var (key, target) in ofSession.Zip(loaded))
            {
                targets[key] = target;
            }
        }

        links.ForEach(link => link.Target ??= targets.GetValueOrDefault((link.Loader, link.Id)));
        collections.ForEach(entries => entries.SetTargets(id => targets.GetValueOrDefault((entries.Saved.Loader!, id))));
        return [.. values.Select(TargetOf).OfType<object>().Distinct(ReferenceEqualityComparer.Instance)];
    }

    private static object? TargetOf(object value) =>
        value is ILazyReference reference ? reference.Content is LazyLink link ? link.Target : reference.Content : value;
}
