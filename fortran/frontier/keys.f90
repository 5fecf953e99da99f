!> Keys that name a basis or a vertex exactly, and sets of them.
!>
!> A key gives each variable one of three positions. In the key of a basis, the basic variables are `inside`.
!> In that of a vertex, only those that touch neither bound are; so a degenerate vertex has one key.
module olmed_keys
   use olmed_kinds, only: i8
   use olmed_records, only: records_t, append
   use olmed_status, only: done, out_of_memory
   implicit none (type, external)
   private
   public :: key_set_t, key_length, position, set_position, clear_set, insert, has_key

   integer, parameter, public :: inside = 0, at_lower = 1, at_upper = 2
   integer, parameter :: per_word = 32, first_slots = 16

   type :: key_set_t
      type(records_t) :: keys
      integer :: slot_count = 0          !! a power of two
      integer, allocatable :: slots(:)   !! open addressing: an index in `keys`, or 0
   end type key_set_t

contains

   pure integer function key_length(variables)
      integer, intent(in) :: variables

      key_length = (variables + per_word - 1)/per_word
   end function key_length

   pure integer function position(key, j)
      integer(i8), contiguous, intent(in) :: key(:)
      integer, intent(in) :: j

      position = int(ibits(key((j - 1)/per_word + 1), 2*modulo(j - 1, per_word), 2))
   end function position

   pure subroutine set_position(key, j, new_position)
      integer(i8), contiguous, intent(inout) :: key(:)
      integer, intent(in) :: j, new_position

      call mvbits(int(new_position, i8), 0, 2, key((j - 1)/per_word + 1), 2*modulo(j - 1, per_word))
   end subroutine set_position

   pure subroutine clear_set(set)
      type(key_set_t), intent(inout) :: set

      set%keys%count = 0
      set%slot_count = 0
   end subroutine clear_set

   pure logical function has_key(set, key)
      type(key_set_t), intent(in) :: set
      integer(i8), contiguous, intent(in) :: key(:)

      has_key = .false.
      if (set%slot_count > 0) has_key = set%slots(slot_for(set, key)) /= 0
   end function has_key

   !> Leaves `status` alone unless memory runs out.
   pure subroutine insert(set, key, is_new, status)
      type(key_set_t), intent(inout) :: set
      integer(i8), contiguous, intent(in) :: key(:)
      logical, intent(out) :: is_new
      integer, intent(inout) :: status
      integer :: slot

      is_new = .false.
      if (2*set%keys%count >= set%slot_count) call spread_out(set, status)
      if (status /= done) return
      slot = slot_for(set, key)
      if (set%slots(slot) /= 0) return
      call append(set%keys, key, status)
      is_new = status == done
      if (is_new) set%slots(slot) = set%keys%count
   end subroutine insert

   pure subroutine spread_out(set, status)
      type(key_set_t), intent(inout) :: set
      integer, intent(inout) :: status
      integer, allocatable :: slots(:)
      integer :: wanted, room, i, stat

      wanted = max(2*set%slot_count, first_slots)
      room = 0
      if (allocated(set%slots)) room = size(set%slots)
      if (room < wanted) then
         allocate (slots(wanted), stat=stat)
         if (stat /= 0) then
            status = out_of_memory
            return
         end if
         call move_alloc(slots, set%slots)
      end if
      set%slot_count = wanted
      set%slots(:wanted) = 0
      do i = 1, set%keys%count
         set%slots(slot_for(set, set%keys%words(:, i))) = i
      end do
   end subroutine spread_out

   !> The slot that holds the key, or the empty one where it belongs.
   pure integer function slot_for(set, key) result(slot)
      type(key_set_t), intent(in) :: set
      integer(i8), contiguous, intent(in) :: key(:)
      integer(i8), parameter :: prime = 2_i8**31 - 1, multiplier = 950706376
      integer(i8) :: hash
      integer :: i

      hash = 0
      do i = 1, size(key)
         hash = modulo((hash + ibits(key(i), 0, 32))*multiplier + ibits(key(i), 32, 32), prime)
      end do
      slot = iand(int(modulo(hash*multiplier, prime)), set%slot_count - 1) + 1
      do while (set%slots(slot) /= 0)
         if (all(set%keys%words(:, set%slots(slot)) == key)) return
         slot = iand(slot, set%slot_count - 1) + 1
      end do
   end function slot_for

end module olmed_keys
