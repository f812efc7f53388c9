using System.ComponentModel;
using Glo.Infrastructure;

namespace Glo.Api;

/// <summary>Tells an instance's listeners which of its properties Glo has set.</summary>
internal static class PropertyChanges
{
    /// <summary>What to run for an instance that has been given new members, or null if it has nobody to tell.</summary>
    public static Action? Since(ClassBindings classes, ChangeDetector detector, IPersistent instance, ChangeSnapshot? before)
    {
        if (instance is not INotifyPropertyChanged || detector.TakeSnapshot(instance) is not { } after)
        {
            return null;
        }

        var (mapping, type, _) = classes.Of(instance.GetType());
        Range[]? was = before is null ? null : ChangeSnapshot.Split(before.Members, type);
        Range[] now = ChangeSnapshot.Split(after.Members, type);

        // A lazy collection's entries are not among the members, so it may have changed unseen.
        var changed = type.Members.Where((member, i) => was is null || member.Type.IsLazyCollection
            || !before!.Members.AsSpan(was[i]).SequenceEqual(after.Members.AsSpan(now[i])));
        List<string> names = [.. changed.SelectMany(member => classes.MembersOf(type).Select(each => each.Handle)
            .Where(handle => handle.StoredName == member.Name
                && !handle.Name.TrimStart('_').Equals(member.Name, StringComparison.OrdinalIgnoreCase))
            .Select(handle => handle.Name)
            .Prepend(member.Name))];
        return () => names.ForEach(name => mapping.RaisePropertyChanged(instance, name));
    }
}
