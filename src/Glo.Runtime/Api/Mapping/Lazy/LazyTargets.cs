namespace Glo.Api;

/// <summary>Finds and loads the objects of a lazy collection, for lists and sets alike.</summary>
internal static class LazyTargets
{
    private const int TargetsPerLoad = 256;

    public static int IndexOf(this LazyEntries entries, object target)
    {
        var wanted = new LazySlot(target);
        return Call.Result(entries.LoadIdsAsync(Call.Blocking)).FindIndex(slot => slot.IsSameAs(wanted));
    }

    public static bool Remove(this LazyEntries entries, object target)
    {
        int index = entries.IndexOf(target);
        if (index >= 0)
        {
            entries.Rewrite().RemoveAt(index);
        }

        return index >= 0;
    }

    public static async ValueTask<object> GetAsync(this LazyEntries entries, int index, Call call)
    {
        var all = await entries.LoadIdsAsync(call).ConfigureAwait(false);
        await LoadFromAsync(entries, all, index, call).ConfigureAwait(false);
        return all[index].Target ?? throw LazyLink.Gone(all[index].Id);
    }

    public static async ValueTask LoadAllAsync(this LazyEntries entries, Call call)
    {
        var all = await entries.LoadIdsAsync(call).ConfigureAwait(false);
        for (int index = 0; index < all.Count; index++)
        {
            await LoadFromAsync(entries, all, index, call).ConfigureAwait(false);
        }
    }

    /// <summary>Gives the targets in order, without those that have been deleted since the ids were read.</summary>
    public static IEnumerator<T> Enumerate<T>(this LazyEntries entries)
    {
        var all = Call.Result(entries.LoadIdsAsync(Call.Blocking));
        int edits = entries.Edits;
        for (int index = 0; index < all.Count; index++)
        {
            Call.Finish(LoadFromAsync(entries, all, index, Call.Blocking));
            if (all[index].Target is T target)
            {
                yield return target;
            }

            if (edits != entries.Edits)
            {
                throw new InvalidOperationException("The collection was changed while it was being enumerated.");
            }
        }
    }

    public static void CopyTo<T>(this LazyEntries entries, T[] array, int arrayIndex)
    {
        var targets = new T[Call.Result(entries.LoadIdsAsync(Call.Blocking)).Count];
        for (int index = 0; index < targets.Length; index++)
        {
            targets[index] = (T)Call.Result(entries.GetAsync(index, Call.Blocking));
        }

        targets.CopyTo(array, arrayIndex);
    }

    /// <summary>Loads the target at an index unless it is there, and with it the next ones.</summary>
    private static async ValueTask LoadFromAsync(LazyEntries entries, List<LazySlot> all, int start, Call call)
    {
        if (all[start].Target is not null)
        {
            return;
        }

        int count = Math.Min(TargetsPerLoad, all.Count - start);
        int[] missing = [.. Enumerable.Range(start, count).Where(i => all[i].Target is null)];
        var ids = Array.ConvertAll(missing, i => all[i].Id);
        object?[] targets = await entries.Saved.Loader!.LoadAsync(ids, call).ConfigureAwait(false);
        for (int i = 0; i < missing.Length; i++)
        {
            if (targets[i] is { } target)
            {
                all[missing[i]] = new LazySlot(target);
            }
        }
    }
}
