!> A list of records of equal length that grows as needed. Real numbers are kept by their bits.
module olmed_records
   use olmed_kinds, only: dp, i8
   use olmed_status, only: done, out_of_memory
   implicit none (type, external)
   private
   public :: records_t, append, append_reals, words_in

   type :: records_t
      integer :: count = 0
      integer(i8), allocatable :: words(:, :)  !! a column for each record
   end type records_t

contains

   !> Leaves `status` alone unless memory runs out, so that several calls need only one check.
   pure subroutine append(list, record, status)
      type(records_t), intent(inout) :: list
      integer(i8), contiguous, intent(in) :: record(:)
      integer, intent(inout) :: status

      call lengthen(list, size(record), status)
      if (status == done) list%words(:, list%count) = record
   end subroutine append

   pure subroutine append_reals(list, record, status)
      type(records_t), intent(inout) :: list
      real(dp), contiguous, intent(in) :: record(:)
      integer, intent(inout) :: status
      integer :: i

      call lengthen(list, size(record), status)
      if (status /= done) return
      do i = 1, size(record)
         list%words(i, list%count) = transfer(record(i), 0_i8)
      end do
   end subroutine append_reals

   pure subroutine lengthen(list, width, status)
      type(records_t), intent(inout) :: list
      integer, intent(in) :: width
      integer, intent(inout) :: status
      integer(i8), allocatable :: longer(:, :)
      integer :: room, stat

      if (status /= done) return
      room = 0
      if (allocated(list%words)) room = size(list%words, 2)
      if (list%count == room) then
         allocate (longer(width, 2*room + 1), stat=stat)
         if (stat /= 0) then
            status = out_of_memory
            return
         end if
         if (room > 0) longer(:, :room) = list%words
         call move_alloc(longer, list%words)
      end if
      list%count = list%count + 1
   end subroutine lengthen

   elemental integer(i8) function words_in(list)
      type(records_t), intent(in) :: list

      words_in = 0
      if (list%count > 0) words_in = list%count*size(list%words, 1, i8)
   end function words_in

end module olmed_records
